using System.Text.RegularExpressions;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class ProfileTests
{
    [Fact]
    public void The_shipped_profiles_carry_their_credit_and_survive_a_round_trip()
    {
        Assert.Equal(["a123-lfp", "generic-lfp", "generic-nmc", "lg-18650hg2", "panasonic-18650pf"], CellProfile.ShippedNames);
        Assert.All(CellProfile.ShippedNames, name =>
        {
            Assert.Contains("Fitted to measurements by", CellProfile.Shipped(name)!.Credit);
            Assert.Equal(File.ReadAllText(Repository.File($"profiles/{name}.json")), CellProfile.Shipped(name)!.ToJson());
        });
    }

    [Fact]
    public void Every_mistake_in_a_profile_is_listed_at_once()
    {
        var text = CellProfile.Shipped("a123-lfp")!.ToJson().Replace("\"lfp\"", "\"lead\"").Replace("\"restV\"", "\"rest\"");
        Assert.Equal(
            ["cell.chemistry", "doubt.rest", "doubt.restV"],
            Assert.Throws<FormatException>(() => CellProfile.Parse(text)).Message.Split('\n').Select(line => line.Split(':')[0]));
    }

    [Theory]
    [InlineData("\"profileVersion\": 1", "\"profileVersion\": 3", "this GaugeActors reads versions 1 and 2")]
    [InlineData("\"profileVersion\": 1,", "", "profileVersion is missing")]
    [InlineData("\"qmaxAh\": [0-9.]+", "\"qmaxAh\": \"lots\"", "qmaxAh: expected a number, found \"lots\".")]
    [InlineData("\"qmaxAh\": [0-9.]+", "\"qmaxAh\": 0", "qmaxAh: expected")]
    [InlineData("\"qmaxAh\": [0-9.]+,", "", "qmaxAh")]
    [InlineData("\"qmaxAh\"", "\"qmax\"", "qmax: unknown key \"qmax\". Did you mean \"qmaxAh\"?")]
    [InlineData("\"temperaturesC\": \\[-20", "\"temperaturesC\": [20", "temperaturesC: expected 2 to 256 numbers that rise")]
    [InlineData("\"hysteresisV\": \\[", "\"hysteresisV\": [0, ", "hysteresisV: expected")]
    [InlineData("\"lags\": \\[", "\"lags\": [[", "is not valid JSON")]
    public void A_damaged_profile_is_refused_with_the_place(string pattern, string damage, string message) => Assert.Contains(
        message, Assert.Throws<FormatException>(() => CellProfile.Parse(Regex.Replace(CellProfile.Shipped("a123-lfp")!.ToJson(), pattern, damage))).Message);
}
