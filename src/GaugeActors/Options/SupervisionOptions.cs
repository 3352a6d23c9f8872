using System.ComponentModel.DataAnnotations;

namespace GaugeActors;

/// <summary>How faults are met.</summary>
public sealed class SupervisionOptions
{
    /// <summary>Further tries of a glitched transaction before the bay restarts. The default is 3.</summary>
    [Range(1, 20)]
    public int Retries { get; set; }

    /// <summary>The wait after a bay's first failure; it doubles with each further one. The default is 1 s.</summary>
    [Interval]
    public TimeSpan MinBackoff { get; set; }

    /// <summary>The longest such wait. The default is 30 s.</summary>
    [Interval]
    public TimeSpan MaxBackoff { get; set; }

    /// <summary>How long a chip that keeps glitching is kept off its bus. The default is 10 s.</summary>
    [Range(typeof(TimeSpan), "00:00:00.5", "1.00:00:00")]
    public TimeSpan BreakerOpen { get; set; }

    /// <summary>Unanswered probes in a row that mean the pack has gone. The default is 3.</summary>
    [Range(1, 100)]
    public int SilentProbes { get; set; }
}
