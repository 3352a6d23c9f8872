using GaugeActors.Tests.Support;

namespace GaugeActors.Tests.Manual;

/// <summary>The guides' commands work, and print what the guides say. Most of the time goes on waiting for real processes.</summary>
public class GuideTests
{
    [SkippableFact]
    public async Task Each_guide_can_be_followed_to_its_end()
    {
        Terminals.SkipUnlessLinux();
        var hasBackOffice = Directory.Exists(Repository.File("docs/samples/BackOffice/node_modules"));
        var pages = CodeBlock.Pages("docs/guides").Where(page => hasBackOffice || !page.Contains("back-office")).ToList();

        var seen = await Task.WhenAll(pages.Select(async page =>
        {
            using var run = new GuideRun(page);
            return await run.FollowAsync();
        }));

        Assert.Equal(pages.Select(page => CodeBlock.Of(page).Count(block => block.Words is ["output"])), seen);
        Assert.True(seen[pages.IndexOf("docs/guides/first-station.md")] > 0);
        Skip.IfNot(hasBackOffice, "The other guides passed. For the back office's, run npm ci --prefix docs/samples/BackOffice.");
    }

    [Theory]
    [InlineData("{ \"ready\": 1, … }\n", "{\"ready\":1,\"next\":null}", true)]
    [InlineData("{ \"ready\": 1, … }\n", "{\"ready\":0,\"next\":null}", false)]
    [InlineData("second\nfirst\n", "first\nsecond", false)]
    public void Output_is_compared_piece_by_piece(string shown, string output, bool matches) =>
        Assert.Equal(matches, new CodeBlock(1, "text", ["output"], shown).IsIn(output));
}
