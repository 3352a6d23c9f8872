using System.Runtime.Serialization;
using Akka.Configuration;
using GaugeActors.Hub;
using GaugeActors.Hub.Nodes;
using GaugeActors.Hub.Writing;

namespace GaugeActors.Tests.Hub;

public sealed class HubRulesTests
{
    private const string Sound = "database = \"Host=db\", cluster.seed-nodes = [hub1]\n";

    [Theory]
    [InlineData("cluster.seed-nodes = [hub1]", "hub.database: is missing")]
    [InlineData("database = \"Host=db;Pasword=secret\"", "hub.database: can't be read")]
    [InlineData("database = \"Host=db\", cluster.port = 1", "hub.cluster.seed-nodes: is missing")]
    [InlineData("database = \"Host=db\", cluster.seed-nodes = []", "hub.cluster.seed-nodes: is missing")]
    [InlineData("database = \"Host=db\", cluster = on", "hub.cluster: expected a section")]
    [InlineData(Sound + "cluster.seed-nodes = hub1", "seed-nodes: expected a list in square brackets, found \"hub1\"")]
    [InlineData(Sound + "cluster.seed-nodes = [{ host = hub1 }]", "seed-nodes: expected a list in square brackets")]
    [InlineData(Sound + "cluster.seed-nodes = [hub1, \"akka.tcp://hub@hub2:2553\"]", "found \"akka.tcp://hub@hub2:2553\"")]
    [InlineData(Sound + "cluster.seed-nodes = [\"hub1:70000\"]", "found \"hub1:70000\"")]
    [InlineData(Sound + "cluster.port = 70000", "hub.cluster.port: expected 0 to 65535")]
    [InlineData(Sound + "cluster.host = \"0.0.0.0\"", "hub.cluster.host: expected the name or address")]
    [InlineData(Sound + "cluster.host = hub1.example", "hub.cluster.tls: is missing")]
    [InlineData(Sound + "cluster.tls.ca-file = ca.pem", "expected both ca-file and certificate-file")]
    public void A_mistake_is_named_and_the_password_is_not(string settings, string why)
    {
        var error = Assert.Throws<GaugeConfigurationException>(() => HubRules.Load(ConfigurationFactory.ParseString($"gauge-actors.hub {{ {settings} }}")));
        Assert.Contains(why, error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Hub1.example", "Hub1.example", 2553)]
    [InlineData("10.0.0.7:4000", "10.0.0.7", 4000)]
    [InlineData("[::1]:4000", "[::1]", 4000)]
    public void A_seed_node_is_a_host_and_perhaps_a_port(string text, string host, int port) => Assert.Equal((host, port), HubRules.ParseSeed(text));

    [Fact]
    public void With_no_settings_a_hub_is_one_node_on_sqlite() => Assert.True(HubRules.Load(null) is { Database: null, Cluster: null });

    [Fact]
    public void Messages_between_nodes_keep_their_bytes_and_an_unknown_one_is_dropped()
    {
        var wire = new HubSerializer(null!);
        var (request, answer) = (new StoreStays { Partition = 7 }, new StoreAnswer { Fault = "x" });
        Assert.Equal(("store", "0807"), (wire.Manifest(request), Convert.ToHexString(wire.ToBinary(request))));
        Assert.Equal(("stored", "0A0178"), (wire.Manifest(answer), Convert.ToHexString(wire.ToBinary(answer))));

        // Field 9 is from a newer node.
        Assert.Equal(answer, wire.FromBinary(Convert.FromHexString("0A01784801"), "stored"));
        Assert.Throws<SerializationException>(() => wire.FromBinary([], "System.IO.FileInfo"));
        Assert.Throws<SerializationException>(() => wire.FromBinary([0x12, 0x7F], "store"));
    }
}
