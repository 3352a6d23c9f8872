using System.ComponentModel.DataAnnotations;
using GaugeActors.Configuration;

namespace GaugeActors.Ocpp;

/// <summary>Who may swap while the back office can't be asked.</summary>
public enum OfflineRule
{
    /// <summary>Customers whose token the back office accepted lately.</summary>
    Known,

    /// <summary>No customer.</summary>
    Nobody,

    /// <summary>Any customer.</summary>
    Anybody,
}

/// <summary>The <c>gauge-actors.ocpp</c> section.</summary>
public sealed class GaugeOcppOptions
{
    /// <summary>The back office's address, without the identity. There is no default.</summary>
    public string Url { get; set; } = "";

    /// <summary>The station's name at the back office. There is no default.</summary>
    public string Identity { get; set; } = "";

    /// <summary>The password of security profiles 1 and 2; by default none.</summary>
    public string? Password { get; set; }

    /// <summary>Or a file that holds it, which is read at each connection.</summary>
    [FilePath]
    public string? PasswordFile { get; set; }

    /// <summary>Or the name of an environment variable that holds it.</summary>
    public string? PasswordVariable { get; set; }

    /// <summary>Allows plain <c>ws://</c> beyond loopback; off by default.</summary>
    public bool TrustNetwork { get; set; }

    /// <summary>The packs in a swap that the back office starts, as its request does not say; by default 1.</summary>
    [Range(1, 16)]
    public int Packs { get; set; } = 1;

    /// <summary>Who may swap while the back office is away; by default, known customers.</summary>
    public OfflineRule Offline { get; set; }

    /// <summary>The longest that an accepted token stays known; by default 7 days.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "366.00:00:00")]
    public TimeSpan KnownFor { get; set; } = TimeSpan.FromDays(7);

    /// <summary>The most messages that wait in the journal; by default 10,000.</summary>
    [Range(10, 100_000)]
    public int MaxQueued { get; set; } = 10_000;

    /// <summary>How often a charging pack's state of charge and energy are sent; by default each minute.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "1.00:00:00")]
    public TimeSpan SampleInterval { get; set; } = TimeSpan.FromMinutes(1);

    /// <summary>How long the back office may take to answer, and the period of pings; by default 30 s.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "01:00:00")]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>The longest wait between tries to connect, and the wait before a refused message is sent again; by default 30 s.</summary>
    [Interval]
    public TimeSpan MaxBackoff { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>The certificates of a <c>wss://</c> address.</summary>
    public GaugeOcppTlsOptions Tls { get; } = new();

    internal Secret PasswordSource => new(Password, PasswordFile, PasswordVariable);
}

/// <summary>The <c>gauge-actors.ocpp.tls</c> section. Its files are PEM, and are read at each connection.</summary>
public sealed class GaugeOcppTlsOptions
{
    /// <summary>The authorities to trust, in place of the system's.</summary>
    [FilePath]
    public string? CaFile { get; set; }

    /// <summary>The station's certificate, for security profile 3.</summary>
    [FilePath]
    public string? CertificateFile { get; set; }

    /// <summary>Its private key, unless that is in the same file.</summary>
    [FilePath]
    public string? KeyFile { get; set; }
}
