using System.Text.RegularExpressions;

namespace GaugeActors.Tests.Reliability;

public class FieldFaultPageTests
{
    [Fact]
    public void Every_fault_on_the_page_names_tests_that_exist()
    {
        var tests = GetType().Assembly.GetTypes().SelectMany(type => type.GetMethods())
            .Where(method => method.GetCustomAttributes(inherit: false).OfType<FactAttribute>().Any(fact => fact.Skip is null))
            .Select(method => method.Name).ToHashSet();
        var rows = File.ReadLines(Repository.File("docs/contributing/field-faults.md")).Where(line => line.StartsWith('|')).Skip(2).ToList();
        Assert.NotEmpty(rows);
        foreach (var row in rows)
        {
            var named = Regex.Matches(row.Split('|')[^2], "`(.+?)`").Select(match => match.Groups[1].Value).ToList();
            Assert.NotEmpty(named);
            Assert.Empty(named.Except(tests));
        }
    }
}
