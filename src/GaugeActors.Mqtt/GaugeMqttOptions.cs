using System.ComponentModel.DataAnnotations;
using GaugeActors.Configuration;

namespace GaugeActors.Mqtt;

/// <summary>The <c>gauge-actors.mqtt</c> section.</summary>
public sealed class GaugeMqttOptions
{
    /// <summary>The broker's name or address. There is no default.</summary>
    public string Host { get; set; } = "";

    /// <summary>The broker's port; by default 1883, or 8883 with TLS.</summary>
    [Range(1, 65_535)]
    public int? Port { get; set; }

    /// <summary>The version of MQTT: <c>5</c>, <c>3.1.1</c>, or by default <c>auto</c>, which is 5 unless the broker refuses it.</summary>
    public string Version { get; set; } = BrokerConnection.AnyVersion;

    /// <summary>The root of every topic; by default <c>gaugeactors</c>. Each station on a broker needs its own.</summary>
    public string Topic { get; set; } = "gaugeactors";

    /// <summary>The client id; by default made from <see cref="Topic"/>.</summary>
    public string? ClientId { get; set; }

    /// <summary>The user to sign in as; by default none.</summary>
    public string? Username { get; set; }

    /// <summary>That user's password.</summary>
    public string? Password { get; set; }

    /// <summary>Or a file that holds it, which is read at each connection.</summary>
    [FilePath]
    public string? PasswordFile { get; set; }

    /// <summary>Or the name of an environment variable that holds it.</summary>
    public string? PasswordVariable { get; set; }

    /// <summary>How long a pack that has left keeps its topics and its device; by default an hour.</summary>
    [Interval]
    public TimeSpan ForgetAfter { get; set; } = TimeSpan.FromHours(1);

    /// <summary>How long the broker may take to answer, and the keep-alive period; by default 15 s.</summary>
    [Range(typeof(TimeSpan), "00:00:01", "01:00:00")]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(15);

    /// <summary>The longest wait between tries to connect; by default 30 s. The wait doubles from 1 s.</summary>
    [Interval]
    public TimeSpan MaxBackoff { get; set; } = TimeSpan.FromSeconds(30);

    /// <summary>Encryption.</summary>
    public GaugeMqttTlsOptions Tls { get; } = new();

    /// <summary>Discovery by Home Assistant.</summary>
    public HomeAssistantOptions HomeAssistant { get; } = new();

    internal Secret PasswordSource => new(Password, PasswordFile, PasswordVariable);
}

/// <summary>The <c>gauge-actors.mqtt.tls</c> section. Its files are PEM, and are read at each connection.</summary>
public sealed class GaugeMqttTlsOptions
{
    /// <summary>Whether to use TLS; off by default. The broker's certificate and name are always checked.</summary>
    public bool Enabled { get; set; }

    /// <summary>The authorities to trust, in place of the system's.</summary>
    [FilePath]
    public string? CaFile { get; set; }

    /// <summary>The client's certificate, if the broker asks for one.</summary>
    [FilePath]
    public string? CertificateFile { get; set; }

    /// <summary>Its private key, unless that is in the same file.</summary>
    [FilePath]
    public string? KeyFile { get; set; }
}

/// <summary>The <c>gauge-actors.mqtt.home-assistant</c> section.</summary>
public sealed class HomeAssistantOptions
{
    /// <summary>Whether to announce devices; on by default.</summary>
    public bool Enabled { get; set; } = true;

    /// <summary>Home Assistant's discovery prefix; by default <c>homeassistant</c>.</summary>
    public string Prefix { get; set; } = "homeassistant";

    /// <summary>Whether each pack is a device, as each bay is; on by default.</summary>
    public bool Packs { get; set; } = true;
}
