namespace GaugeActors;

/// <summary>A reason to pull a pack. A flagged pack is not handed out.</summary>
public enum PullReason
{
    /// <summary>Its capacity has faded.</summary>
    FadedCapacity,

    /// <summary>Its resistance has grown.</summary>
    GrownResistance,

    /// <summary>It loses charge too fast at rest.</summary>
    FastSelfDischarge,

    /// <summary>It has been too hot. This stays until the pack is released.</summary>
    Heat,

    /// <summary>It has been discharged too deeply. This stays until the pack is released.</summary>
    DeepDischarge,

    /// <summary>Another pack has the same id. This stays until the first of them is released.</summary>
    DuplicateId,

    /// <summary>Its current and voltage disagree, so its figures are wrong: see <see cref="BayOptions.Reversed"/>.</summary>
    WiredBackwards,

    /// <summary>It has had an alarm that may have damaged it: see <see cref="PackStatus.LastingAlarms"/>. This stays until the pack is released.</summary>
    Alarm,
}
