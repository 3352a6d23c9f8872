using System.Reflection;

namespace GaugeActors.Tests.Architecture;

public class LayeringTests
{
    // A folder may use only those before it.
    private static readonly string[] CoreFolders =
    [
        "Time", "Numbers", "Actors", "Options", "Configuration", "Events", "Storage", "Buses", "Stays", "Bays", "History", "Packs", "Charging",
        "HandOut", "Swaps", "Stations", FolderGraph.Root,
    ];

    public static TheoryData<string> Projects =>
        [.. Directory.EnumerateFiles(Repository.File("src"), "*.csproj", SearchOption.AllDirectories).Select(file => Path.GetFileNameWithoutExtension(file))];

    [Theory]
    [MemberData(nameof(Projects))]
    public void No_folder_is_in_a_dependency_ring(string project) => AssertNone(GraphOf(project).Rings());

    [Fact]
    public void A_folder_of_the_core_uses_only_those_before_it() => AssertNone(GraphOf("GaugeActors").Violations(CoreFolders));

    private static FolderGraph GraphOf(string project) => new(Repository.File($"src/{project}"), Assembly.Load(project), "GaugeActors");

    private static void AssertNone(IEnumerable<string> faults)
    {
        var text = string.Join('\n', faults);
        Assert.True(text.Length == 0, text);
    }
}
