using System.Reflection;
using System.Text.RegularExpressions;
using GaugeActors.Devices;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Manual;

public class ManualTests
{
    private const BindingFlags AnyMember = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    private static readonly ILookup<string, Type> Types =
        new[] { typeof(Gauge), typeof(Reading), typeof(GaugeStation), typeof(SimulatedRig), typeof(ManualTests) }
            .SelectMany(type => type.Assembly.GetTypes()).ToLookup(type => type.Name);

    public static TheoryData<string> PagesThatNameCode => ["docs/contributing/ti-notes.md", "docs/contributing/adding-a-chip.md"];

    [Fact]
    public void Every_relative_link_leads_to_a_file_and_its_heading()
    {
        string[] pages = [Repository.File("README.md"), .. CodeBlock.Pages().Select(Repository.File)];
        var links = pages.SelectMany(page => Links(Prose(page)).Select(target => (Page: page, Target: target))).ToList();
        Assert.NotEmpty(links);
        AssertNone(links.Where(link => !Resolves(link.Page, link.Target)).Select(link => $"{Path.GetRelativePath(Repository.Root, link.Page)}: {link.Target}"));
    }

    [Theory]
    [MemberData(nameof(PagesThatNameCode))]
    public void Every_member_that_a_page_names_exists(string page)
    {
        var names = Regex.Matches(Prose(Repository.File(page)), @"`([A-Z]\w+)\.([A-Z]\w+)`");
        Assert.NotEmpty(names);
        AssertNone(names.Where(name => !Types[name.Groups[1].Value].Any(type => type.GetMember(name.Groups[2].Value, AnyMember).Length > 0)).Select(name => name.Value));
    }

    [Theory]
    [MemberData(nameof(PagesThatNameCode))]
    public void A_name_that_is_a_link_leads_to_the_file_that_has_it(string page)
    {
        var links = Regex.Matches(Prose(Repository.File(page)), @"\[`(\w+)(?:\.(\w+))?`\]\(([^)]+\.cs)\)");
        Assert.NotEmpty(links);
        AssertNone(links.Where(link => !Regex.IsMatch(
            File.ReadAllText(Path.Combine(Repository.File("docs/contributing"), link.Groups[3].Value)),
            $@"(?s)(class|record|struct|interface|enum) {link.Groups[1].Value}\b.*\b{link.Groups[2].Value}\b")).Select(link => link.Value));
    }

    private static void AssertNone(IEnumerable<string> faults)
    {
        var text = string.Join('\n', faults);
        Assert.True(text.Length == 0, text);
    }

    private static string Prose(string page) => Regex.Replace(File.ReadAllText(page), @"(?ms)^ *```.*?^ *```", "");

    // Inline links and images, reference definitions, and HTML attributes.
    private static IEnumerable<string> Links(string prose) =>
        Regex.Matches(Regex.Replace(prose, "`[^`\n]*`", ""), @"(?m)(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)="")([^)\s""]+)")
            .Select(match => match.Groups[1].Value).Where(target => !Regex.IsMatch(target, "^[a-z]+:"));

    private static bool Resolves(string page, string target)
    {
        var parts = Uri.UnescapeDataString(target).Split('#', 2);
        var file = parts[0].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, parts[0]);
        return parts is [_, var anchor] ? File.Exists(file) && Anchors(file).Contains(anchor) : Path.Exists(file);
    }

    // As GitHub makes them: lower case, no punctuation, a hyphen for each space, and a number on each repeat.
    private static IEnumerable<string> Anchors(string page) => Regex.Matches(Prose(page), @"(?m)^#+ +(.+)$")
        .Select(heading => Regex.Replace(heading.Groups[1].Value.Trim().ToLowerInvariant(), @"\]\([^)]*\)|[^\w\- ]", "").Replace(' ', '-'))
        .GroupBy(anchor => anchor)
        .SelectMany(same => same.Select((anchor, index) => index == 0 ? anchor : $"{anchor}-{index}"));
}
