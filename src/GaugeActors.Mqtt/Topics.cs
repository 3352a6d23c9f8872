using System.Globalization;

namespace GaugeActors.Mqtt;

/// <summary>A pack or a bay, as its topics name it.</summary>
internal readonly record struct Subject(string Kind, string Slug)
{
    public const string PackKind = "pack", BayKind = "bay";

    public static Subject Pack(string id) => new(PackKind, Topics.Slug(id));

    public static Subject Bay(string name) => new(BayKind, Topics.Slug(name));
}

/// <summary>Every topic and Home Assistant id.</summary>
internal sealed class Topics(GaugeMqttOptions options)
{
    public const string Online = "online", Offline = "offline";

    public string Status => $"{options.Topic}/status";

    public string PowerBudget => $"{options.Topic}/power-budget";

    public string Swaps => $"{options.Topic}/swaps";

    public string SwapsId => $"{Slug(options.Topic)}__swaps";

    public string SwapsDiscovery => $"{options.HomeAssistant.Prefix}/device/{SwapsId}/config";

    public string StationId => $"{Slug(options.Topic)}__station";

    public string StationDiscovery => $"{options.HomeAssistant.Prefix}/device/{StationId}/config";

    public string Birth => $"{options.HomeAssistant.Prefix}/status";

    public string EveryAvailability => Availability(new Subject("+", "+"));

    /// <summary>Keeps ASCII letters, digits and <c>-</c>, and escapes the rest, so no two names share a slug and none holds <c>__</c>.</summary>
    public static string Slug(string name) => string.Concat(name.Select(letter => letter switch
    {
        _ when char.IsAsciiLetterOrDigit(letter) || letter == '-' => letter.ToString(),
        _ when char.IsAscii(letter) => "_" + ((int)letter).ToString("x2", CultureInfo.InvariantCulture),
        _ => "_u" + ((int)letter).ToString("x4", CultureInfo.InvariantCulture),
    }));

    public string State(Subject subject) => Under(subject, "state");

    public string Availability(Subject subject) => Under(subject, "availability");

    public string Event(Subject subject) => Under(subject, "event");

    public string DeviceId(Subject subject) => $"{Slug(options.Topic)}__{subject.Kind}__{subject.Slug}";

    public string Discovery(Subject subject) => $"{options.HomeAssistant.Prefix}/device/{DeviceId(subject)}/config";

    /// <summary>Whose availability a topic is; null if it is not one of ours.</summary>
    public Subject? SubjectOf(string topic) =>
        topic.Split('/') is [.., var kind and (Subject.PackKind or Subject.BayKind), var slug, _] && Availability(new(kind, slug)) == topic
            ? new Subject(kind, slug)
            : null;

    private string Under(Subject subject, string leaf) => $"{options.Topic}/{subject.Kind}/{subject.Slug}/{leaf}";
}
