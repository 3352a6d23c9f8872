using Akka.Configuration;
using GaugeActors.Cluster;

namespace GaugeActors.Tests.Fleet;

public sealed class FleetRulesTests
{
    [Theory]
    [InlineData("database = \"Database=secret\"", "fleet.database: names no host")]
    [InlineData("database = \"Host=db;Pasword=secret\"", "fleet.database: can't be read")]
    [InlineData("station = \"a.b\"", "fleet.station: expected a name")]
    [InlineData("clustre = on", "cluster")]
    [InlineData("cluster = on, host = \"0.0.0.0\"", "fleet.host: expected the name or address")]
    [InlineData("cluster = on, host = north.example", "fleet.tls: is missing")]
    [InlineData("cluster = on, bind-host = \"0.0.0.0\"", "fleet.tls: is missing")]
    [InlineData("cluster = on, tls.ca-file = ca.pem", "expected both ca-file and certificate-file")]
    [InlineData("cluster = on, tls { ca-file = none.pem, certificate-file = none.pem }", "fleet.tls.ca-file")]
    public void A_mistake_is_named_and_the_password_is_not(string settings, string why)
    {
        var error = Assert.Throws<GaugeConfigurationException>(() => Load(settings));
        Assert.Contains(why, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_cluster_listens_on_loopback_unless_told_otherwise() => Assert.Equal(("127.0.0.1", null), Load("cluster = on") is var fleet ? (fleet.Host, fleet.BindHost) : default);

    private static FleetOptions Load(string settings) =>
        FleetRules.Load(ConfigurationFactory.ParseString($"gauge-actors.fleet {{ database = \"Host=db\", station = north\n{settings} }}"));
}
