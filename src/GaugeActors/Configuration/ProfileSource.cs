using GaugeActors.Gauging;

namespace GaugeActors.Configuration;

/// <summary>Finds a profile by a shipped name or a path.</summary>
internal static class ProfileSource
{
    // A fitted profile is under 20 kB.
    private const int LargestBytes = 16 << 20;

    /// <exception cref="FormatException">There is none, or it can't be read. The message says which, and where.</exception>
    public static CellProfile Load(string name, string folder)
    {
        if (CellProfile.Shipped(name) is { } shipped)
            return shipped;

        var path = Path.Combine(folder, name);
        if (!File.Exists(path))
        {
            throw new FormatException(Path.HasExtension(name)
                ? $"there is no file {Path.GetFullPath(path)}."
                : Spelling.Unknown("profile", name, CellProfile.ShippedNames));
        }

        try
        {
            return CellProfile.Parse(TextEncoding.Read(path, LargestBytes));
        }
        catch (Exception error) when (error is FormatException or IOException or UnauthorizedAccessException)
        {
            throw new FormatException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>A generic profile is of a nominal 1 Ah, which is no pack's capacity.</summary>
    public static bool IsGeneric(CellProfile profile) =>
        profile.Name.StartsWith("generic-", StringComparison.Ordinal) && profile == CellProfile.Shipped(profile.Name);
}
