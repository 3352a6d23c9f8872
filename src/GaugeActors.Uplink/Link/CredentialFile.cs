using System.Security.Cryptography;
using System.Text;
using GaugeActors.Configuration;

namespace GaugeActors.Uplink.Link;

/// <summary>The station's own secret, in a file beside its journal that only its user can read. It is not in the journal, so backups don't hold it.</summary>
internal sealed class CredentialFile(string folder)
{
    public const string FileName = "uplink.credential";

    private const int Digits = 64;

    private readonly string _path = Path.Combine(folder, FileName);

    /// <summary>The credential; null if the station has never had one.</summary>
    public string? Read() => Lines()?[0];

    /// <summary>
    /// The credential to offer with a code. It is on disk before the hub hears of it, so an enrolment that is cut short is repeated with the same.
    /// Another code gets another, as the last may have been revoked for being stolen.
    /// </summary>
    public string For(string code)
    {
        var codeHash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(code)));
        if (Lines() is [var known, var madeFor] && madeFor == codeHash)
            return known;

        var (credential, partial) = (RandomNumberGenerator.GetHexString(Digits, lowercase: true), _path + ".new");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        File.Delete(partial);
        using (var file = new FileStream(partial, options))
        {
            file.Write(Encoding.ASCII.GetBytes($"{credential}\n{codeHash}\n"));
            file.Flush(flushToDisk: true);
        }

        File.Move(partial, _path, overwrite: true);
        return credential;
    }

    private string[]? Lines() => !File.Exists(_path) ? null
        : Secret.ReadFile(_path).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [{ Length: Digits } credential, _] lines && credential.All(char.IsAsciiHexDigit) ? lines
        : throw new IOException($"{_path} is damaged. Delete it, and enrol the station with a new code.");
}
