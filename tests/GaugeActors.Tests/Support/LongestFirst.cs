using GaugeActors.Tests.RealCells;
using GaugeActors.Tests.Reliability;
using GaugeActors.Tests.Runtime;
using Xunit.Abstractions;

[assembly: TestCollectionOrderer($"GaugeActors.Tests.Support.{nameof(LongestFirst)}", "GaugeActors.Tests")]

namespace GaugeActors.Tests.Support;

/// <summary>Starts the classes that take a minute or more first, so that none of them is left to finish alone.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Longest = [nameof(Manual.GuideTests), nameof(RealProcessTests), nameof(CountingOnRealCellsTests), nameof(WeekTests)];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections.OrderByDescending(collection => Longest.Any(collection.DisplayName.EndsWith));
}
