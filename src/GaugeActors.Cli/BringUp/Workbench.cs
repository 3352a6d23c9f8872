using GaugeActors.Bays;
using GaugeActors.Buses;
using GaugeActors.Devices;

namespace GaugeActors.Cli.BringUp;

/// <summary>A station's hardware with no actors on it, for one job at a time. It moves no bay's pins.</summary>
internal sealed class Workbench(GaugeActorsOptions options) : IDisposable
{
    private readonly Dictionary<string, IBusPort> _ports = [];

    public GaugeActorsOptions Options => options;

    public IDeviceLink Link(string bay) => new DirectLink(this, options.Bays[bay].Bus, options.Bays[bay].Route);

    public BayChip Chip(string bay) => new(options, bay, Link(bay), place => new DirectLink(this, place.Bus, place.Mux?.Route ?? default), pins: null);

    public void Dispose()
    {
        foreach (var port in _ports.Values)
            port.Dispose();
    }

    private TResult Run<TPort, TResult>(string bus, Route route, Func<TPort, TResult> transaction)
    {
        if (!_ports.TryGetValue(bus, out var port))
            _ports[bus] = port = Ports.Open(options, bus);

        for (var retries = options.Supervision.Retries; ; retries--)
        {
            try
            {
                port.Connect(route);
                try
                {
                    return transaction((TPort)port);
                }
                finally
                {
                    port.Release();
                }
            }
            catch (GlitchException) when (retries > 0)
            {
                // Tried again, as the bus actor would.
            }
        }
    }

    private sealed class DirectLink(Workbench bench, string bus, Route route) : IDeviceLink
    {
        public TimeProvider Clock => bench.Options.Clock;

        public Task<TResult> RunAsync<TPort, TResult>(Func<TPort, TResult> transaction)
            where TPort : IBusPort => Task.FromResult(bench.Run(bus, route, transaction));
    }
}
