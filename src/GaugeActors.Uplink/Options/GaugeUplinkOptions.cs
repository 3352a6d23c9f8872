using System.ComponentModel.DataAnnotations;
using GaugeActors.Configuration;

namespace GaugeActors.Uplink;

/// <summary>The <c>gauge-actors.uplink</c> section.</summary>
public sealed class GaugeUplinkOptions
{
    /// <summary>The hub's address. It must be HTTPS, unless the hub is on this machine. There is no default.</summary>
    public string Url { get; set; } = "";

    /// <summary>This station's name, which is unique in the fleet and has no dot. There is no default.</summary>
    public string Station { get; set; } = "";

    /// <summary>The one-time code that an operator of the hub made for this station. It is not needed once the station has enrolled.</summary>
    public string? Code { get; set; }

    /// <summary>Or a file that holds it, which is read at each try.</summary>
    [FilePath]
    public string? CodeFile { get; set; }

    /// <summary>Or the name of an environment variable that holds it.</summary>
    public string? CodeVariable { get; set; }

    /// <summary>A PEM file of the authorities to trust, in place of the system's.</summary>
    [FilePath]
    public string? CaFile { get; set; }

    /// <summary>How long one wait for the hub's news lasts; by default 4 minutes. It must be shorter than the time for which the routers on the way keep an idle connection.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "00:10:00")]
    public TimeSpan LongPoll { get; set; } = TimeSpan.FromMinutes(4);

    /// <summary>How long the hub may take to answer; by default a minute.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "01:00:00")]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>The longest wait between tries; by default 30 s. The wait doubles from 1 s.</summary>
    [Interval]
    public TimeSpan MaxBackoff { get; set; } = TimeSpan.FromSeconds(30);

    internal Secret CodeSource => new(Code, CodeFile, CodeVariable);
}
