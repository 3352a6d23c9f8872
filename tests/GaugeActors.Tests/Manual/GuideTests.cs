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

        var faults = await Task.WhenAll(pages.Select(page => Record.ExceptionAsync(async () =>
        {
            using var run = new GuideRun(page);
            Assert.Equal(CodeBlock.Of(page).Count(block => block.Words is ["output"]), await run.FollowAsync());
        })));

        Assert.Contains("docs/guides/first-station.md", pages);
        Assert.True(faults.All(fault => fault is null), string.Join('\n', faults.Select(fault => fault?.Message)));
        Skip.IfNot(hasBackOffice, "The other guides passed. For the back office's, run npm ci --prefix docs/samples/BackOffice.");
    }

    [Theory]
    [InlineData("{ \"ready\": 1, … }\n", "{\"ready\":1,\"next\":null}", true)]
    [InlineData("{ \"ready\": 1, … }\n", "{\"ready\":0,\"next\":null}", false)]
    [InlineData("second\nfirst\n", "first\nsecond", false)]
    public void Output_is_compared_piece_by_piece(string shown, string output, bool matches) =>
        Assert.Equal(matches, new CodeBlock(1, "text", ["output"], shown).IsIn(output));
}
