using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using System.Globalization;
using System.Text.Json;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Swaps;

namespace GaugeActors.Web.Monitoring;

/// <summary>The meter <c>GaugeActors</c>. Ids grow without bound at a swap station, so series go by bay, and only <c>_info</c> has the id.</summary>
internal sealed class StationMetrics
{
    private const string Prefix = "gaugeactors_";
    private const double SecondsPerHour = 3600;

    // The station announces no change in its budget, so it has to be asked.
    private static readonly TimeSpan BudgetInterval = TimeSpan.FromSeconds(1);

    // A meter is read synchronously, so it can't ask the station.
    private readonly ConcurrentDictionary<string, PackStatus[]> _inBays = new();
    private readonly ConcurrentDictionary<string, BayStatus> _bays = new();
    private readonly Dictionary<string, string> _bayOfPack = [];
    private volatile PowerBudgetStatus? _budget;

    private StationMetrics(StationLink station, CancellationToken stopping)
    {
        AddPacks();
        AddCells();
        AddCharging();
        AddBays();
        AddBuses(() => station.Buses);
        AddUplink(station.Uplink);
        AddSwaps(station, stopping);
        if (station.BackOffice is { } backOffice)
            AddBackOffice(backOffice);
        station.Listen<BayStatus>(bay => _bays[bay.Name] = bay, stopping);
        station.Listen<PackUpdate>(update => Post(update.Pack), stopping);
        stopping.Register(Meter.Dispose);
    }

    public Meter Meter { get; } = new("GaugeActors");

    private IEnumerable<PackStatus> Packs => _inBays.Select(bay => bay.Value[0]);

    private IEnumerable<BayStatus> Bays => _bays.Select(bay => bay.Value);

    public static async Task<StationMetrics> StartAsync(GaugeStation station, Task<StationLink> link, CancellationToken stopping)
    {
        var metrics = new StationMetrics(await link, stopping);
        _ = metrics.FollowBudgetAsync(station, stopping);
        return metrics;
    }

    private static double Bit(bool value) => value ? 1 : 0;

    private static Dictionary<T, string> Labels<T>()
        where T : struct, Enum => Enum.GetValues<T>().ToDictionary(value => value, value => JsonNamingPolicy.CamelCase.ConvertName(value.ToString()));

    private static KeyValuePair<string, object?> Tag(string name, string? value) => new(name, value);

    private static Measurement<double>[] Known(double? value, params ReadOnlySpan<KeyValuePair<string, object?>> tags) => value is { } known ? [new(known, tags)] : [];

    private static string Number(int place) => place.ToString(CultureInfo.InvariantCulture);

    private async Task FollowBudgetAsync(GaugeStation station, CancellationToken stopping)
    {
        using var timer = new PeriodicTimer(BudgetInterval);
        do
        {
            try
            {
                _budget = await station.GetPowerBudgetAsync(stopping);
            }
            catch (Exception error) when (error is TimeoutException or IOException)
            {
                _budget = null;
            }
        }
        while (await timer.WaitForNextTickAsync(stopping));
    }

    // In a swap, the new pack's status may arrive before the old pack's removal. So each bay has a list, with a fresh pack first.
    private void Post(PackStatus pack)
    {
        if (_bayOfPack.Remove(pack.Id, out var left) && left != pack.Bay)
            SetPacks(left, [.. _inBays[left].Where(other => other.Id != pack.Id)]);
        if (pack.Bay is not { } bay)
            return;

        _bayOfPack[pack.Id] = bay;
        SetPacks(bay, _inBays.GetValueOrDefault(bay, []) is var held && Array.TrueForAll(held, other => other.Id == pack.Id)
            ? [pack]
            : [.. held.Where(other => other.Id != pack.Id).Prepend(pack).OrderBy(each => each.Stale)]);
    }

    private void SetPacks(string bay, PackStatus[] packs)
    {
        if (packs.Length == 0)
            _inBays.TryRemove(bay, out _);
        else
            _inBays[bay] = packs;
    }

    private void AddPacks()
    {
        var flags = Labels<PullReason>();
        Add("pack_info", "The pack in a bay.", () => Packs.SelectMany(pack => Known(1, Tag("bay", pack.Bay), Tag("id", pack.Id), Tag("chip", pack.Chip))));
        Add("pack_flag", "1 for each reason to pull the pack.", () => Packs.SelectMany(pack =>
            flags.SelectMany(flag => Known(Bit(pack.Flags.Contains(flag.Key)), Tag("bay", pack.Bay), Tag("flag", flag.Value)))));
        Pack("stale", "1 if the pack's figures are old.", pack => Bit(pack.Stale));
        Pack("ready", "1 if the pack can be handed out.", pack => Bit(pack.IsReady));
        Pack("quarantined", "1 if the pack is quarantined.", pack => Bit(pack.Quarantine is not null));
        Pack("last_sample_timestamp_seconds", "When the pack was last read.", pack => pack.MeasuredAt?.ToUnixTimeMilliseconds() / 1000.0);
        Pack("state_of_charge_ratio", "Remaining over full charge.", pack => pack.SocPercent / 100);
        Pack("reported_state_of_charge_ratio", "The pack's own figure for that, if it has one.", pack => pack.ReportedSocPercent / 100);
        Pack("state_of_charge_margin_ratio", "The margin of the state of charge.", pack => pack.MarginPercent / 100);
        Pack("voltage_volts", "The voltage across the pack.", pack => pack.VoltageV);
        Pack("current_amperes", "The current; positive charges.", pack => pack.CurrentA);
        Pack("temperature_celsius", "The temperature.", pack => pack.TemperatureC);
        Pack("remaining_coulombs", "Charge deliverable from now.", pack => pack.RemainingAh * SecondsPerHour);
        Pack("full_coulombs", "Charge deliverable from full.", pack => pack.FullAh * SecondsPerHour);
        Pack("full_margin_coulombs", "The margin of the charge deliverable from full.", pack => pack.FullMarginAh * SecondsPerHour);
        Pack("remaining_joules", "Energy deliverable from now.", pack => pack.RemainingWh * SecondsPerHour);
        Pack("capacity_health_ratio", "The learned capacity against a new pack's.", pack => pack.CapacityHealthPercent / 100);
        Pack("resistance_health_ratio", "A new pack's resistance against this one's.", pack => pack.ResistanceHealthPercent / 100);
        Pack("time_to_full_seconds", "Time to full while charging.", pack => pack.SecondsToFull);
        Pack("time_to_ready_seconds", "Time until the pack is charged enough to be handed out.", pack => pack.SecondsToReady);
        Pack("time_to_empty_seconds", "Time to empty while discharging.", pack => pack.SecondsToEmpty);

        // Not a counter: it jumps when the bay gets another pack.
        Pack("cycles", "The pack's cycle count.", pack => pack.CycleCount);
    }

    private void AddCells()
    {
        var causes = Labels<WeakCellCause>();
        Each("cell_voltage_volts", "The voltage of each cell, counted from 1.", "cell", pack => pack.CellVoltagesV);
        Each("sensor_temperature_celsius", "The temperature at each sensor, counted from 1.", "sensor", pack => pack.TemperaturesC);
        Pack("cell_spread_volts", "The highest cell's voltage less the lowest's.", pack =>
            pack.CellVoltagesV is { Count: > 0 } cells ? Math.Round(cells.Max() - cells.Min(), 6) : null);
        Add("pack_weak_cell_loss_ratio", "The share of the pack's charge that its weak cell costs.", () => Packs.SelectMany(pack => pack.WeakCell is { } weak
            ? Known(weak.LossPercent / 100.0, Tag("bay", pack.Bay), Tag("cell", Number(weak.Number)), Tag("cause", causes[weak.Cause]))
            : []));

        void Each(string name, string help, string label, Func<PackStatus, IReadOnlyList<double>?> read) =>
            Add($"pack_{name}", help, () => Packs.Where(pack => read(pack) is not null).SelectMany(pack =>
                read(pack)!.Select((value, index) => new Measurement<double>(value, Tag("bay", pack.Bay), Tag(label, Number(index + 1))))));
    }

    private void AddCharging()
    {
        var (alarms, states) = (Labels<Alarm>(), Labels<ChargerState>());
        Raised("alarm", "1 for each alarm that the pack has now.", pack => pack.Alarms);
        Raised("lasting_alarm", "1 for each alarm that lasts until the pack is released.", pack => pack.LastingAlarms);
        Pack("charging_allowed", "1 if the pack may be charged.", pack => Bit(pack.Charging.Allowed));
        Pack("charging_limit_amperes", "The most charge current; 0 if it may not be charged.", pack => pack.Charging.LimitA);
        Pack("charging_limit_volts", "The most charge voltage; 0 if it may not be charged.", pack => pack.Charging.LimitV);
        Add("pack_charging_stopped", "1 for the reason that the pack may not be charged.", () => Packs.SelectMany(pack =>
            pack.Charging.Allowed ? [] : Known(1, Tag("bay", pack.Bay), Tag("state", states[pack.Charging.State]))));
        Add("power_budget_watts", "The most that all chargers may draw together.", () => Known(_budget?.BudgetW));
        Add("power_in_use_watts", "The most that the chargers can be drawing now.", () => Known(_budget?.InUseW));

        // A zero for each alarm that is not raised would nearly double a scrape.
        void Raised(string name, string help, Func<PackStatus, IReadOnlyList<Alarm>> read) =>
            Add($"pack_{name}", help, () => Packs.Where(pack => read(pack).Count > 0).SelectMany(pack =>
                read(pack).Select(alarm => new Measurement<double>(1, Tag("bay", pack.Bay), Tag("alarm", alarms[alarm])))));
    }

    private void Pack(string name, string help, Func<PackStatus, double?> read) =>
        Add($"pack_{name}", help, () => Packs.SelectMany(pack => Known(read(pack), Tag("bay", pack.Bay))));

    private void AddBays()
    {
        var (states, chargers) = (Labels<BayState>(), Labels<ChargerState>());
        Add("bay_state", "1 for what the bay is doing.", () => Bays.SelectMany(bay =>
            states.SelectMany(state => Known(Bit(bay.State == state.Key), Tag("bay", bay.Name), Tag("state", state.Value)))));
        Add("bay_restarts_total", "Restarts after a fault.", () => Bays.SelectMany(bay => Known(bay.Restarts, Tag("bay", bay.Name))));
        Add("charger_on", "1 if the bay's charger may run.", () => Bays.SelectMany(bay =>
            bay.Charger is { } state ? Known(Bit(state == ChargerState.On), Tag("bay", bay.Name)) : []));
        Add("charger_info", "The charger is on, or why not.", () => Bays.SelectMany(bay =>
            bay.Charger is { } state ? Known(1, Tag("bay", bay.Name), Tag("state", chargers[state])) : []));
    }

    private void AddSwaps(StationLink station, CancellationToken stopping)
    {
        var (swaps, states) = (new SwapCounts(station.Options.Clock.GetUtcNow()), Labels<SwapState>());
        station.Listen<SwapStatus>(swaps.Post, stopping);
        Add("swaps_total", "Swaps that have ended, by outcome.", () => SwapCounts.Outcomes.SelectMany(outcome => Known(swaps.Of(outcome), Tag("outcome", states[outcome]))));
        Add("swap_running", "1 while a swap runs.", () => Known(Bit(swaps.IsRunning)));
        Add("ready_packs", "The packs that can be handed out.", () => Known(Packs.Count(pack => pack.IsReady)));
        Add("next_pack_ready_seconds", "Time until one more pack is ready.", () => Known(ReadyPacks.Of(Packs).SecondsToNext));
    }

    private void AddBackOffice(Stations.BackOfficeHealth link)
    {
        Add("ocpp_online", "1 if the back office is connected and has accepted the station.", () => Known(Bit(link.IsOnline)));
        Add("ocpp_queued_messages", "Messages that wait for the back office.", () => Known(link.Queued));
        Add("ocpp_dropped_messages_total", "Messages that were given up.", () => Known(link.Dropped));
    }

    private void AddBuses(Func<IReadOnlyList<BusStatus>> buses)
    {
        Bus("up", "1 unless the bus's port is broken or stuck.", bus => Bit(bus.Fault is null));
        Bus("transactions_total", "Transactions run.", bus => bus.Transactions);
        Bus("glitches_total", "Tries that went wrong.", bus => bus.Glitches);
        Bus("errors_total", "Transactions that failed for good.", bus => bus.Failures);

        void Bus(string name, string help, Func<BusStatus, double> read) =>
            Add($"bus_{name}", help, () => buses().SelectMany(bus => Known(read(bus), Tag("bus", bus.Name))));
    }

    private void AddUplink(Stations.UplinkState state)
    {
        Uplink("up", "1 if the last sync with the hub worked.", () => Bit(state.IsConnected));
        Uplink("waiting_packs", "Packs whose news is due at the hub.", () => state.WaitingPacks);
        Uplink("stays_total", "Reports of stays that the hub has taken.", () => state.StaysSent);
        Uplink("sent_bytes_total", "Bytes in the bodies sent to the hub.", () => state.BytesSent);
        Uplink("refused_total", "Stays and holds that the hub refused, and that were passed over.", () => state.Refused);

        void Uplink(string name, string help, Func<double> read) => Add($"uplink_{name}", help, () => Known(state.IsInUse ? read() : null));
    }

    private void Add(string name, string help, Func<IEnumerable<Measurement<double>>> observe)
    {
        if (name.EndsWith("_total", StringComparison.Ordinal))
            Meter.CreateObservableCounter(Prefix + name, observe, description: help);
        else
            Meter.CreateObservableGauge(Prefix + name, observe, description: help);
    }
}
