using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Fleet;

/// <summary>One station of a fleet: the shipped command, with a pseudo-terminal for each bay. The hardware outlives the process.</summary>
internal sealed class ProcessStation : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly List<HdqTerminal> _terminals = [];
    private readonly string _config;
    private RunningStation? _process;

    public ProcessStation(SimulatedRig rig, string name, int bays, string database)
        : this(rig, name, bays, port => $$"""fleet { database = "{{database}}", station = {{name}}, cluster = on, port = {{port}} }""")
    {
    }

    /// <summary>The last argument gives the settings that join it to its fleet, from a free port.</summary>
    public ProcessStation(SimulatedRig rig, string name, int bays, Func<int, string> settings)
    {
        Name = name;
        var wiring = "";
        for (var number = 0; number < bays; number++)
        {
            var line = rig.AddHdqLine($"{name}{number}");
            Bays.Add(rig.AddBay($"{name}{number}", line, "bq26220"));
            _terminals.Add(new HdqTerminal(line));
            wiring += string.Create(CultureInfo.InvariantCulture, $$"""
                buses.line{{number}} { kind = hdq-uart, port = "{{_terminals[^1].Path}}" }
                bays.A{{number}} { bus = line{{number}}, chip = bq26220, sense-milliohms = 20, cell = mine }

                """);
        }

        _config = _folder.Write("station.conf", $$"""
            gauge-actors {
              {{settings(Port)}}
              timers { update = 1s, voltage-check = 1s, presence = 500ms, maintenance = 15s }
              journal.snapshot-every = 20
              cells.mine { capacity-ah = 4, empty-voltage = 3.0, full-voltage = 4.2, taper-current-a = 0.1 }
              {{wiring}}
            }
            """);
    }

    public string Name { get; }

    public int Port { get; } = Mqtt.Mosquitto.FreePort();

    public List<SimulatedBay> Bays { get; } = [];

    public RunningStation Process => _process!;

    public List<string> Log { get; } = [];

    public IEnumerable<string> Violations => _terminals.SelectMany(terminal => terminal.Violations);

    public async Task StartAsync()
    {
        _process = await RunningStation.StartAsync("--config", _config);
        _process.Http.Timeout = Seconds(15);
    }

    public void Kill()
    {
        _process?.Dispose();
        Log.AddRange(_process?.Errors ?? []);
        _process = null;
    }

    /// <summary>Null while it does not answer, as between leaving the fleet and joining again.</summary>
    public async Task<JsonElement?> GetAsync(string route)
    {
        try
        {
            return await Process.Http.GetFromJsonAsync<JsonElement>(route);
        }
        catch (Exception error) when (error is HttpRequestException or TaskCanceledException)
        {
            return null;
        }
    }

    public void Dispose()
    {
        Kill();
        _terminals.ForEach(terminal => terminal.Dispose());
        _folder.Dispose();
    }
}
