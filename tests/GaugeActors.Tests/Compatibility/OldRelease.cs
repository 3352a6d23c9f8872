namespace GaugeActors.Tests.Compatibility;

/// <summary>Release 1.0, as <c>.ci/old-release</c> builds it. A test that uses it is skipped where it has not been built.</summary>
internal static class OldRelease
{
    public static string Cli => File("programs/GaugeActors.Cli.dll");

    public static string File(string path)
    {
        var folder = Repository.File("artifacts/release-1.0");
        Skip.IfNot(Directory.Exists(folder), "Release 1.0 is not built; run .ci/old-release, in a checkout that has its git history.");
        return Path.Combine(folder, path);
    }
}
