using System.CommandLine;
using System.Globalization;
using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.ImpedanceTrack;

namespace GaugeActors.Cli.BringUp;

/// <summary><c>gaugeactors provision</c>.</summary>
internal sealed class ProvisionCommand : Command
{
    private readonly Terminal _terminal;
    private readonly Option<string> _config = new("--config") { Description = "The station's HOCON.", HelpName = "FILE", Required = true };
    private readonly Option<string> _bay = new("--bay") { Description = "The bay that holds the pack.", HelpName = "NAME", Required = true };
    private readonly Option<string> _maker = new("--maker") { Description = "The maker's name: up to 10 ASCII characters.", HelpName = "TEXT" };
    private readonly Option<string> _model = new("--model") { Description = "The model: up to 6.", HelpName = "TEXT" };
    private readonly Option<string> _note = new("--note") { Description = "The maker's own note: up to 6.", HelpName = "TEXT" };
    private readonly NumberOption _serial = new("--serial", "N", "The serial number.", 1, 65_534, whole: true);
    private readonly Option<string> _date = new("--date") { Description = "The day it was made. [default: today]", HelpName = "YYYY-MM-DD" };
    private readonly Option<string> _stream = new("--flashstream") { Description = "Load this file into a bq27xxx gauge instead.", HelpName = "FILE" };
    private readonly Option<bool> _calibrate = new("--calibrate-offset") { Description = "Have a bq2018 or bq2019 measure its offset instead." };

    /// <param name="terminal">Where to write.</param>
    /// <param name="load">Reads the configuration; by default from the file alone.</param>
    public ProvisionCommand(Terminal terminal, Func<string, GaugeActorsOptions>? load = null)
        : base("provision", "Write a blank pack's maker, and the design data of its bay's cell; or load a FlashStream file. Stop the station first.")
    {
        _terminal = terminal;
        foreach (var option in new Option[] { _config, _bay, _maker, _model, _note, _serial, _date, _stream, _calibrate })
            Add(option);
        SetAction((args, _) => RunAsync(args, (load ?? ConfigFile.Options)(args.GetRequiredValue(_config))));
    }

    private async Task RunAsync(ParseResult args, GaugeActorsOptions options)
    {
        var bay = args.GetRequiredValue(_bay);
        if (!options.Bays.ContainsKey(bay))
            throw new BadInputException($"--bay: {Gauging.Spelling.Unknown("bay", bay, options.Bays.Keys)}");

        var makers = new Option[] { _maker, _model, _note, _serial, _date }.Where(option => args.GetResult(option) is not null).Take(1);
        if (makers.Concat(new Option[] { _stream, _calibrate }.Where(option => args.GetResult(option) is { Implicit: false })).ToList() is [var one, var other, ..])
            throw new BadInputException($"{one.Name} and {other.Name} are different jobs; expected one at a time.");

        using var bench = new Workbench(options);
        if (args.GetValue(_stream) is { } path)
            await LoadStreamAsync(bench, bay, path);
        else if (args.GetValue(_calibrate))
            _terminal.Say($"{await (await FindAsync(bench, bay)).Memory.StartOffsetCalibrationAsync()}");
        else
            await WriteMemoryAsync(bench, bay, Maker(args));
    }

    private static async Task<(string PackId, IProvisionable Memory)> FindAsync(Workbench bench, string bay)
    {
        var chip = bench.Chip(bay);
        if (chip.Driver is not IProvisionable memory)
            throw new BadInputException($"--bay: expected a bq monitor, but bay {bay} has a {bench.Options.Bays[bay].Chip}.");
        return ((await chip.ProbeAsync(known: null, stayId: "with no id"))?.PackId ?? throw new IOException($"Nothing answers in bay {bay}; probe shows more."), memory);
    }

    private ManufacturerData Maker(ParseResult args)
    {
        var date = DateOnly.FromDateTime(DateTime.UtcNow);
        if (args.GetValue(_date) is { } text && !DateOnly.TryParseExact(text, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out date))
            throw new BadInputException($"--date: expected a day such as 2026-03-31, found \"{text}\".");

        // Flash is written once, so a bare command, typed to see what it does, must not use it up.
        return new ManufacturerData
        {
            Name = args.GetValue(_maker) ?? throw new BadInputException($"Expected --maker, or --flashstream."),
            Model = args.GetValue(_model),
            Note = args.GetValue(_note),
            SerialNumber = (int?)args.GetValue(_serial),
            Date = date,
        };
    }

    private async Task WriteMemoryAsync(Workbench bench, string name, ManufacturerData maker)
    {
        var bay = bench.Options.Bays[name];
        var cell = bench.Options.Cells[bay.Cell];
        var design = new DesignData
        {
            CapacityAh = cell.CapacityAh,
            SenseMilliohms = bay.SenseMilliohms ?? throw new BadInputException($"gauge-actors.bays.{name}.sense-milliohms: is missing; it goes into the pack."),
            PackEmptyVoltage = cell.EmptyVoltage * cell.Series,
            TaperCurrentA = cell.TaperCurrentA,
            SelfDischargePercentPerDay = cell.SelfDischargePercentPerDay,
            ColdLossPercent = cell.ColdLossPercent,
            LoadLossPercent = cell.LoadLossPercent,
        };
        var (packId, memory) = await FindAsync(bench, name);
        var written = await memory.ProvisionAsync(maker, design);
        _terminal.Say($"Wrote pack {packId} in bay {name}, and read back:");
        foreach (var line in BayProbe.Describe(written))
            _terminal.Say($"  {line}");
    }

    private async Task LoadStreamAsync(Workbench bench, string name, string path)
    {
        var chip = bench.Options.Bays[name].Chip;
        if (!chip.StartsWith("bq27", StringComparison.OrdinalIgnoreCase))
            throw new BadInputException($"--flashstream: it is for a bq27xxx gauge, but bay {name} has a {chip}.");

        FlashStream stream;
        try
        {
            stream = FlashStream.Parse(TextFile.ReadAll(path));
        }
        catch (FormatException error)
        {
            throw new BadInputException($"{path}: {error.Message} Nothing was written.");
        }

        if (stream.UsesRomMode)
            _terminal.Warn("This file puts the gauge in its boot ROM. If it is cut short, run it again.");
        await stream.LoadAsync(bench.Link(name));
        _terminal.Say($"Loaded {path} into the {chip} of bay {name}.");
    }
}
