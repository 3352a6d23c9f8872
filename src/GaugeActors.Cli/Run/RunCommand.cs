using System.CommandLine;
using Akka.Configuration;
using GaugeActors.Cli.Demo;
using GaugeActors.Cluster;
using GaugeActors.Configuration;
using GaugeActors.Uplink;
using GaugeActors.Web;
using GaugeActors.Web.Access;

namespace GaugeActors.Cli.Run;

/// <summary><c>gaugeactors run</c>.</summary>
internal sealed class RunCommand : Command
{
    private const double DefaultSpeed = 60;
    private const string SimulatedFolder = "gaugeactors-data/simulated";

    private readonly Terminal _terminal;
    private readonly Option<string> _config = new("--config") { Description = "The station's HOCON. [default: a simulated swap station]", HelpName = "FILE" };
    private readonly Option<string> _data = new("--data") { Description = "The journal's folder. [default: under ./gaugeactors-data]", HelpName = "DIR" };
    private readonly Option<string> _urls = new("--urls") { Description = "Where to serve HTTP or HTTPS. Any address but loopback needs a token.", HelpName = "URL", DefaultValueFactory = _ => "http://127.0.0.1:5080" };
    private readonly Option<string> _logFormat = new("--log-format") { Description = "text for people, or json for a log collector.", DefaultValueFactory = _ => "text" };
    private readonly NumberOption _simulate = new("--simulate", "PACKS", "In place of the swap station, simulate this many packs that cycle in their bays.", 1, 40_000, whole: true);
    private readonly NumberOption _speed = new("--speed", "FACTOR", $"Simulated seconds in each real second. [default: {DefaultSpeed}]", 0.01, 100_000);

    public RunCommand(Terminal terminal)
        : base("run", "Run a station until it is stopped.")
    {
        _terminal = terminal;
        foreach (var option in new Option[] { _config, _data, _urls, _logFormat, _simulate, _speed })
            Add(option);
        _logFormat.AcceptOnlyFromAmong("text", "json");
        SetAction(RunAsync);
    }

    private async Task RunAsync(ParseResult args, CancellationToken cancel)
    {
        var (path, folder, packs, speed) = (args.GetValue(_config), args.GetValue(_data), (int?)args.GetValue(_simulate), args.GetValue(_speed));
        var config = path is null ? Config.Empty : ConfigFile.Load(path);
        var http = HttpOptions.Load(config);
        var fleet = config.HasPath(FleetRules.Path) ? FleetRules.Load(config) : null;
        var urls = CheckUrls(args.GetRequiredValue(_urls), http);
        var simulated = path is null || packs is not null;
        if (!simulated && speed is not null)
            throw new BadInputException($"--speed: real packs keep real time; it goes with --simulate.");
        if (simulated && config.HasPath("gauge-actors.bays"))
            throw new BadInputException($"--simulate: {path} has bays of its own; expected one or the other.");

        folder ??= simulated ? SimulatedFolder : null;
        var name = config.HasPath(UplinkRules.Path) ? UplinkRules.Load(config, null).Station : fleet?.Station;
        var time = DemoTime.At(speed ?? DefaultSpeed);
        using DemoStation? demo = packs is { } count ? new CyclingRack(count, time, folder!, name) : simulated ? new SwapStation(time, folder) : null;
        var options = OptionsLoader.Load(config, options =>
        {
            demo?.Configure(options, config);
            options.Journal.Folder = folder ?? options.Journal.Folder;
        });
        if (options.Bays.Count == 0)
            throw new BadInputException($"gauge-actors.bays: expected at least one bay in {path}.");

        StationView? view = args.GetValue(_logFormat) == "json" ? null : _terminal.IsInteractive ? new LiveTable() : new LogLines(_terminal);
        var what = simulated ? FormattableString.Invariant($"a simulated {(packs is null ? "swap station" : "station")} at {time.Speed}× speed") : path!;
        await new StationHost(_terminal, config, options, http) { Fleet = fleet, View = view, Simulator = demo }.RunAsync(what, urls, cancel);
    }

    internal static string[] CheckUrls(string text, HttpOptions http)
    {
        var urls = text.Split(';', StringSplitOptions.TrimEntries);
        foreach (var url in urls)
        {
            var concrete = url.Replace("://*", "://any", StringComparison.Ordinal).Replace("://+", "://any", StringComparison.Ordinal);
            if (!Uri.TryCreate(concrete, UriKind.Absolute, out var uri) || uri is not { Scheme: "http" or "https", PathAndQuery: "/" })
                throw new BadInputException($"--urls: expected an address such as http://127.0.0.1:5080, found \"{url}\".");

            if (uri.Scheme == "https" && http.CertificateFile is null)
                throw new BadInputException($"--urls: {url} needs a certificate. Set gauge-actors.http.certificate-file.");

            // Kestrel binds every interface for a host that it can't read as an address, so ask for its reading, not Uri's.
            if (!http.HasTokens && !AccessControl.IsLoopback(Microsoft.AspNetCore.Http.BindingAddress.Parse(url).Host))
                throw new BadInputException($"--urls: other machines could reach {url}, so it needs a token. Set {HttpOptions.TokenVariable} or gauge-actors.http.token-file, or use 127.0.0.1.");
        }

        return urls;
    }
}
