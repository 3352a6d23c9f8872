using System.ComponentModel.DataAnnotations;
using Akka.Configuration;
using GaugeActors.Configuration;

namespace GaugeActors.Web;

/// <summary>The <c>gauge-actors.http</c> section.</summary>
public sealed class HttpOptions
{
    internal const string TokenVariable = "GAUGEACTORS_TOKEN";

    // Wrong guesses are not slowed down, so the token has to be too long to guess.
    private const int ShortestToken = 16;

    /// <summary>An operator's secret. With no token here or in <see cref="Users"/>, the default, only this machine is served.</summary>
    public string? Token { get; set; }

    /// <summary>A file that holds the token. With neither, the environment variable <c>GAUGEACTORS_TOKEN</c> is read.</summary>
    [FilePath]
    public string? TokenFile { get; set; }

    /// <summary>How many event streams may be open at once. The default is 64.</summary>
    [Range(1, 10_000)]
    public int MaxSubscribers { get; set; } = 64;

    /// <summary>More tokens, each of a person or program, by the name under which its orders are recorded.</summary>
    public IDictionary<string, HttpUserOptions> Users { get; } = new Dictionary<string, HttpUserOptions>();

    /// <summary>The PEM certificate with which the command serves HTTPS, followed by any intermediates. A host of your own sets its server up itself.</summary>
    [FilePath]
    public string? CertificateFile { get; set; }

    /// <summary>Its key, unless that is in the same file.</summary>
    [FilePath]
    public string? KeyFile { get; set; }

    internal bool HasTokens => Token is not null || Users.Count > 0;

    /// <summary>Reads the settings, with each token taken from wherever it was given.</summary>
    internal static HttpOptions Load(Config? config, Action<HttpOptions>? configure = null) => Sections.Load(config, "http", configure, Check);

    private static void Check(HttpOptions options, Mistakes mistakes)
    {
        const string Path = $"{GaugeActorsOptions.Root}.http";
        options.Token = options is { Token: null, TokenFile: null }
            ? Checked(Environment.GetEnvironmentVariable(TokenVariable) is { Length: > 0 } token ? token : null, TokenVariable, mistakes)
            : Read(options.Token, options.TokenFile, Path, mistakes);

        HashSet<string?> taken = [options.Token];
        foreach (var (name, user) in options.Users)
        {
            var path = $"{Path}.users.{name}";
            if (Refusal.OfText("a name", name) is { } refusal)
                mistakes.Add(path, $"{refusal.Reason}");
            else if (user is { Token: null, TokenFile: null })
                mistakes.Add($"{path}.token-file", $"is missing; expected it or a token.");
            else if ((user.Token = Read(user.Token, user.TokenFile, path, mistakes)) is not null && !taken.Add(user.Token))
                mistakes.Add(path, $"has the same token as another; expected one of its own, so that its orders can be told apart.");
        }

        Pem.Check(caFile: null, options.CertificateFile, options.KeyFile, Path, mistakes);
    }

    private static string? Read(string? token, string? file, string path, Mistakes mistakes)
    {
        var source = token is null ? $"{path}.token-file" : $"{path}.token";
        mistakes.CheckReadable(source, () => token ??= Secret.ReadFile(file!).Trim());
        return Checked(token, source, mistakes);
    }

    private static string? Checked(string? token, string source, Mistakes mistakes)
    {
        if (token is not null && (token.Length < ShortestToken || token.Any(letter => letter is <= ' ' or > '~')))
            mistakes.Add(source, $"expected a token of at least {ShortestToken} ASCII characters with no spaces, as from `openssl rand -hex 24`.");
        return token;
    }
}

/// <summary>What a token's holder may do.</summary>
public enum HttpRole
{
    /// <summary>Look, and nothing else.</summary>
    Viewer,

    /// <summary>Give orders too.</summary>
    Operator,
}

/// <summary>A person or program with a token of its own.</summary>
public sealed class HttpUserOptions
{
    /// <summary>What it may do. The default is to look.</summary>
    public HttpRole Role { get; set; }

    /// <summary>Its secret.</summary>
    public string? Token { get; set; }

    /// <summary>A file that holds the secret.</summary>
    [FilePath]
    public string? TokenFile { get; set; }
}
