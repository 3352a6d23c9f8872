namespace GaugeActors.Tests.Support;

/// <summary>Finds the repository's files, and the laboratory logs that may lie beside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string path) => Path.Combine(Root, path);

    /// <summary>A path in the folder of other people's data. The test is skipped where that is absent.</summary>
    public static string Shared(string path)
    {
        var full = Path.Combine(Environment.GetEnvironmentVariable("GAUGEACTORS_DATA") ?? Path.Combine(Root, "..", "shared"), path);
        Skip.IfNot(Path.Exists(full), $"The laboratory data \"{path}\" is not here; docs/contributing/testing.md says where it goes.");
        return full;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "GaugeActors.sln")))
            folder = folder.Parent!;
        return folder.FullName;
    }
}
