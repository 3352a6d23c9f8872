using System.Runtime.Serialization;
using GaugeActors.Gauging;

namespace GaugeActors.Devices;

/// <summary>Work for a chip, decided from a reading that has been stored.</summary>
[DataContract]
public sealed record Maintenance
{
    /// <summary>The counters of that reading. If they show a reset, the driver acknowledges it.</summary>
    [DataMember(Order = 1)]
    public Counters Baseline { get; init; }

    /// <summary>Clear the charge counters, but only if they still equal the baseline.</summary>
    [DataMember(Order = 2)]
    internal bool ClearCharge { get; init; }

    /// <summary>Clear the self-discharge counter.</summary>
    [DataMember(Order = 3)]
    internal bool ClearSelfDischarge { get; init; }

    /// <summary>What to write to the pack's memory, as of the baseline; null to leave it alone.</summary>
    [DataMember(Order = 4)]
    internal SavedVariables? Variables { get; init; }

    /// <summary>Copy the variables to flash, which wears.</summary>
    [DataMember(Order = 5)]
    internal bool WriteFlash { get; init; }
}
