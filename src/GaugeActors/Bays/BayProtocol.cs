using GaugeActors.Devices;
using GaugeActors.Time;

namespace GaugeActors.Bays;

/// <summary>What a pack can ask of its bay.</summary>
internal enum BayTask
{
    Read,
    ReadVoltage,

    /// <summary>Do the maintenance, then read.</summary>
    Maintain,
}

/// <summary>From a pack to its bay. A pack has one outstanding at a time, and knows the answer by its number.</summary>
internal sealed record BayRequest(string PackId, long Number, BayTask Task, Maintenance? Work = null, ChipReport? Stored = null);

/// <summary>From a bay to its pack. A reading of null means that the bay could not get one.</summary>
internal sealed record BayAnswer(long Number, Moment At, Reading? Reading = null, bool ChargerIsOff = false);

/// <summary>From a pack to a bay that claims it: yours is another pack with the same id.</summary>
internal sealed record Twin(string PackId);

/// <summary>The station is stopping: the charger goes off, and stays off.</summary>
internal sealed record StopCharging;

/// <summary>How a bay's counts and currents are corrected.</summary>
internal sealed record Calibration(double Gain, double GainPpmPerKelvin, double OffsetA)
{
    public static Calibration None { get; } = new(1, 0, 0);

    public bool IsReversed { get; init; }

    public double GainAt(double? temperatureC) => Gain * (1 + GainPpmPerKelvin * ((temperatureC ?? 25) - 25) / 1e6);
}
