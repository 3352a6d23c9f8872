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

    /// <summary>The secret that guards the data and the actions. With none, the default, only this machine is served.</summary>
    public string? Token { get; set; }

    /// <summary>A file that holds the token. With neither, the environment variable <c>GAUGEACTORS_TOKEN</c> is read.</summary>
    [FilePath]
    public string? TokenFile { get; set; }

    /// <summary>How many event streams may be open at once. The default is 64.</summary>
    [Range(1, 10_000)]
    public int MaxSubscribers { get; set; } = 64;

    /// <summary>Reads the settings, with <see cref="Token"/> taken from wherever it was given.</summary>
    internal static HttpOptions Load(Config? config, Action<HttpOptions>? configure = null)
    {
        var options = Sections.Load(config, "http", configure);
        (var source, options.Token) = options switch
        {
            { Token: { } token } => ("gauge-actors.http.token", token),
            { TokenFile: { } file } => ("gauge-actors.http.token-file", ReadToken(file)),
            _ => (TokenVariable, Environment.GetEnvironmentVariable(TokenVariable) is { Length: > 0 } token ? token : null),
        };
        return options.Token is { } secret && (secret.Length < ShortestToken || secret.Any(letter => letter is <= ' ' or > '~'))
            ? throw new GaugeConfigurationException([$"{source}: expected a token of at least {ShortestToken} ASCII characters with no spaces, as from `openssl rand -hex 24`."])
            : options;
    }

    private static string ReadToken(string path)
    {
        try
        {
            return File.ReadAllText(path).Trim();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new GaugeConfigurationException([$"gauge-actors.http.token-file: {error.Message}"]);
        }
    }
}
