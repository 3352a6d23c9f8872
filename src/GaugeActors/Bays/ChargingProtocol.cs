using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Bays;

/// <summary>From a pack to its bay, after each reading or order: what the bay's charger and pins depend on.</summary>
internal sealed record PackCondition(string Id, bool Stale, DateTimeOffset? MeasuredAt, string? Quarantine, bool IsFull, ChargeLevel Level)
{
    /// <summary>Why a flag of the pack's stops its charger; null if none does.</summary>
    public string? Hold { get; init; }

    public IReadOnlyList<Alarm> LastingAlarms { get; init; } = [];

    public double? SocPercent { get; init; }

    /// <summary>The charge that it lacks to be handed out; negative if it has enough.</summary>
    public double? AhToReady { get; init; }

    public Flow Flow { get; init; }

    public double? CurrentA { get; init; }

    /// <summary>All the charge counted in, less all counted out.</summary>
    public double NetAh { get; init; }
}

/// <summary>From a bay to its pack, after a voltage check.</summary>
/// <param name="WasRead">The chip answered.</param>
/// <param name="VoltageV">The pack's voltage, if it is known.</param>
/// <param name="CellVoltagesV">Its cells', if they are.</param>
/// <param name="WantsUpdate">The charger waits for a whole reading, or an alarm has come or gone.</param>
internal sealed record PackChecked(bool WasRead, double? VoltageV, IReadOnlyList<double>? CellVoltagesV, bool WantsUpdate);

/// <summary>From a bay to the station and to its pack, whenever its decision or the pack's alarms change.</summary>
internal sealed record BayCharging(string Bay, string? PackId, ChargingDecision Decision, IReadOnlyList<Alarm> Alarms);

/// <summary>From a bay to a pack, present or not. It is sent again until it is answered with <see cref="AlarmStored"/>.</summary>
internal sealed record RaiseAlarm(string PackId, Alarm Alarm, string Text) : IPackMessage;

internal sealed record AlarmStored(string PackId, Alarm Alarm);

/// <summary>From a bay with a charger to the station, whenever any of this changes.</summary>
/// <param name="Bay">Its name.</param>
/// <param name="WantedW">The power that it could use; 0 if its charger is off for another reason than the budget.</param>
/// <param name="LeastW">The least that is of use to it. For a charger with only an enable pin, that is all that it wants.</param>
/// <param name="HeldW">The most that its charger can be drawing now.</param>
/// <param name="Rank">Its place in the queue; the lowest goes first.</param>
/// <param name="Grant">The number of the last <see cref="PowerGrant"/> that it has acted on.</param>
/// <param name="IsStopped">The station is stopping, and its charger is off or can't be reached.</param>
internal sealed record PowerDemand(string Bay, double WantedW, double LeastW, double HeldW, double Rank, int Grant, bool IsStopped);

/// <summary>A bay's share of the power budget, until the next grant. It is infinite when there is no budget.</summary>
internal sealed record PowerGrant(string Bay, int Number, double ShareW);
