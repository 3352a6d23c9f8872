using GaugeActors.Tests.Architecture.Sample;

namespace GaugeActors.Tests.Architecture;

/// <summary>Proves that the layering checks can fail, on sample folders that share one namespace and form a ring.</summary>
public class FolderGraphTests
{
    private static readonly FolderGraph Graph = new(
        Repository.File("tests/GaugeActors.Tests/Architecture/Sample"), typeof(Entry).Assembly, typeof(Entry).Namespace!);

    [Fact]
    public void A_ring_is_named_with_a_type_for_each_edge() => Assert.Equal(
        """
        Ring: (root) -> Lower -> Lower/Inner -> (root)
          (root) -> Lower: Entry uses Middle
          Lower -> Lower/Inner: Middle uses Innermost
          Lower/Inner -> (root): Innermost uses Entry
        """,
        Assert.Single(Graph.Rings()));

    [Fact]
    public void A_use_of_a_later_folder_breaks_the_order() => Assert.Equal(
        ["Lower/Inner -> (root): Innermost uses Entry"],
        Graph.Violations(["Lower/Inner", "Lower", FolderGraph.Root, "Upper"]));

    [Fact]
    public void The_order_must_list_exactly_the_folders_that_exist()
    {
        var violations = Graph.Violations(["Lower/Inner", "Lower", FolderGraph.Root, "Gone"]).ToList();
        Assert.Contains("Upper is not in the list.", violations);
        Assert.Contains("Gone is in the list, but has no types.", violations);
    }

    [Theory]
    [InlineData(nameof(IInSignature))]
    [InlineData(nameof(InBody))]
    [InlineData(nameof(InTypeArgument))]
    [InlineData(nameof(InLambda))]
    [InlineData(nameof(InAsyncMethod))]
    [InlineData(nameof(InAsyncLambda))]
    [InlineData(nameof(InAsyncIterator))]
    [InlineData(nameof(InNestedType))]
    public void A_use_is_seen_wherever_it_is(string type) =>
        Assert.Contains(new FolderDependency("Upper", "Lower", type, nameof(Middle)), Graph.Dependencies);
}
