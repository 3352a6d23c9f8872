using System.Text.Json.Serialization;
using Akka.Actor;
using GaugeActors.Devices;
using GaugeActors.Events;
using GaugeActors.Time;

namespace GaugeActors.Bays;

/// <summary>A message that is routed to a pack's actor by its id, starting the actor if need be.</summary>
internal interface IPackMessage
{
    string PackId { get; }
}

/// <summary>A bay has found the pack, and set its chip up.</summary>
internal sealed record PackPresent(
    string PackId,
    Place Place,
    string Chip,
    PackRules Rules,
    ChipDescription Description,
    Calibration Calibration,
    IActorRef BayActor,
    [property: JsonPropertyName("Board")] IActorRef StationActor) : IPackMessage
{
    /// <summary>The bay has outputs, which it holds off until the pack's first reading.</summary>
    [JsonPropertyName("WantsStatus")]
    public bool HasOutputs { get; init; }

    /// <summary>Its stay, if its chip has no identity.</summary>
    public Stay? Stay { get; init; }

    /// <summary>The chip belongs to the bay.</summary>
    public bool ChipStays { get; init; }

    /// <summary>It shares its chip's id with another pack.</summary>
    public bool IsTwin { get; init; }
}

/// <summary>Update now, without waiting for the timer.</summary>
internal sealed record UpdateNow(string PackId) : IPackMessage;

/// <summary>What a pack can ask of its bay.</summary>
internal enum BayTask
{
    Read,

    /// <summary>Not asked for any more, as a bay does its voltage checks by itself. The name is pinned for fleets.</summary>
    ReadVoltage,

    /// <summary>Do the maintenance, then read.</summary>
    Maintain,
}

/// <summary>From a pack to its bay. A pack has one outstanding at a time, and knows the answer by its number.</summary>
internal sealed record BayRequest(string PackId, long Number, BayTask Task, Maintenance? Work = null, ChipReport? Stored = null)
{
    /// <summary>It is the timer's update, whose answer may wait for those of the other packs.</summary>
    public bool IsRoutine { get; init; }
}

/// <summary>From a bay to its pack. A reading of null means that the bay could not get one.</summary>
internal sealed record BayAnswer(long Number, Moment At, Reading? Reading = null, bool ChargerIsOff = false);

/// <summary>From a pack to a bay that claims it: yours is another pack with the same id.</summary>
internal sealed record Twin(string PackId);

/// <summary>From a pack to the bay that it was in: another bay has it now. If this one still reads its id, there are two such packs.</summary>
internal sealed record PackMoved;

/// <summary>The station is stopping: the charger goes off, and stays off.</summary>
internal sealed record StopCharging;

/// <summary>How a bay's counts and currents are corrected.</summary>
internal sealed record Calibration(double Gain, double GainPpmPerKelvin, double OffsetA)
{
    public static Calibration None { get; } = new(1, 0, 0);

    public bool IsReversed { get; init; }

    public double? CurrentOf(Reading reading) => (reading.CurrentA - OffsetA) * GainAt(reading.TemperatureC) * (IsReversed ? -1 : 1);

    public double GainAt(double? temperatureC) => Gain * (1 + GainPpmPerKelvin * ((temperatureC ?? 25) - 25) / 1e6);
}

/// <summary>It is time for a bay to see whether a pack has come or gone.</summary>
internal sealed record ProbeTick;
