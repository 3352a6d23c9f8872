using GaugeActors.Cli;

return await Commands.RunAsync(args, Terminal.System);
