using Akka.Configuration;
using GaugeActors.Configuration;

namespace GaugeActors.Ocpp;

/// <summary>Loads and checks the <c>ocpp</c> section.</summary>
internal static class OcppRules
{
    public const string Path = $"{GaugeActorsOptions.Root}.{Section}";

    private const string Section = "ocpp";
    private const int LongestIdentity = 48;

    public static GaugeOcppOptions Load(Config? config, Action<GaugeOcppOptions>? configure) => Sections.Load(config, Section, configure, Check);

    private static void Check(GaugeOcppOptions options, Mistakes mistakes)
    {
        // The address is not repeated in a message, as it may hold a password.
        if (!Uri.TryCreate(options.Url, UriKind.Absolute, out var url) || url is not { Scheme: "ws" or "wss", UserInfo: "", Query: "", Fragment: "" })
            mistakes.Add($"{Path}.url", $"expected an address such as wss://csms.example/ocpp, with no user or query.");
        else if (url is { Scheme: "ws", IsLoopback: false } && !options.TrustNetwork)
            mistakes.Add($"{Path}.url", $"ws:// would send customers' tokens unencrypted; expected wss://, or trust-network = on.");
        else if (url.Scheme == "ws" && (options.Tls.CaFile ?? options.Tls.CertificateFile) is not null)
            mistakes.Add($"{Path}.url", $"is ws://, though certificates are named; expected wss://.");

        if (options.Identity is not { Length: > 0 and <= LongestIdentity } or "." or ".." || !options.Identity.All(letter => char.IsAsciiLetterOrDigit(letter) || "*-_=+|@.".Contains(letter)))
            mistakes.Add($"{Path}.identity", $"expected the station's name at the back office: 1 to {LongestIdentity} letters, digits or *-_=+|@. signs.");

        options.PasswordSource.Check(Path, "password", mistakes);
        Pem.Check(options.Tls.CaFile, options.Tls.CertificateFile, options.Tls.KeyFile, $"{Path}.tls", mistakes);
    }
}
