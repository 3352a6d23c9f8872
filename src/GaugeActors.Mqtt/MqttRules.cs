using Akka.Configuration;
using GaugeActors.Configuration;

namespace GaugeActors.Mqtt;

/// <summary>What the section must satisfy. No message repeats a value that could be a secret.</summary>
internal static class MqttRules
{
    public const string Path = $"{GaugeActorsOptions.Root}.{Section}";
    private const string Section = "mqtt";

    public static GaugeMqttOptions Load(Config? config, Action<GaugeMqttOptions>? configure) => Sections.Load(config, Section, configure, Check);

    private static void Check(GaugeMqttOptions options, Mistakes mistakes)
    {
        if (string.IsNullOrEmpty(options.Host))
            mistakes.Add($"{Path}.host", $"is missing; expected the broker's name or address.");
        else if (Uri.CheckHostName(options.Host) == UriHostNameType.Unknown)
            mistakes.Add($"{Path}.host", $"expected a name or address alone, with no scheme, user or port.");

        if (options.Version is not (BrokerConnection.AnyVersion or BrokerConnection.Version5 or BrokerConnection.Version311))
            mistakes.Add($"{Path}.version", $"expected auto, 5 or 3.1.1, found \"{options.Version}\".");

        CheckTopic(options.Topic, "topic", mistakes);
        CheckTopic(options.HomeAssistant.Prefix, "home-assistant.prefix", mistakes);
        if (options.HomeAssistant.Enabled && options.Topic == options.HomeAssistant.Prefix)
            mistakes.Add($"{Path}.topic", $"is Home Assistant's prefix; expected a topic of the station's own.");
        CheckCredentials(options, mistakes);
        CheckTls(options.Tls, mistakes);
    }

    private static void CheckTopic(string topic, string key, Mistakes mistakes)
    {
        if (topic.Split('/').Contains("") || topic.StartsWith('$') || topic.Any(letter => letter is '+' or '#' || char.IsControl(letter)))
            mistakes.Add($"{Path}.{key}", $"expected a topic such as site/station-1, with no +, #, leading $ or empty level, found \"{topic}\".");
    }

    private static void CheckCredentials(GaugeMqttOptions options, Mistakes mistakes)
    {
        if (options.PasswordSource.IsGiven && options.Username is null)
            mistakes.Add($"{Path}.username", $"is missing; a password needs one.");
        options.PasswordSource.Check(Path, "password", mistakes);
    }

    private static void CheckTls(GaugeMqttTlsOptions tls, Mistakes mistakes)
    {
        if (!tls.Enabled && (tls.CaFile ?? tls.CertificateFile ?? tls.KeyFile) is not null)
            mistakes.Add($"{Path}.tls.enabled", $"is off, though certificates are named; expected on.");
        Pem.Check(tls.CaFile, tls.CertificateFile, tls.KeyFile, $"{Path}.tls", mistakes);
    }
}
