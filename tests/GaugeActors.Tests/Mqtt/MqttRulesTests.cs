using Akka.Configuration;
using GaugeActors.Mqtt;
using GaugeActors.Simulation;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Tests.Mqtt;

/// <summary>What needs no broker.</summary>
public sealed class MqttRulesTests
{
    [Theory]
    [InlineData("port = 1883", "host: is missing")]
    [InlineData("host = \"mqtt://me:secret@localhost\"", "host: expected a name")]
    [InlineData("host = localhost, port = 0", "port: expected 1 to 65535")]
    [InlineData("host = localhost, version = 3.1", "version: expected auto, 5 or 3.1.1")]
    [InlineData("host = localhost, topic = \"a/#\"", "topic: expected a topic")]
    [InlineData("host = localhost, password = secret", "username: is missing")]
    [InlineData("host = localhost, username = me, password-variable = GAUGEACTORS_TEST_UNSET", "password-variable: names")]
    [InlineData("host = localhost, tls.ca-file = no-such-file", "tls.enabled: is off")]
    [InlineData("host = localhost, tls { enabled = on, ca-file = no-such-file }", "tls.ca-file: can't be read")]
    public void A_mistake_is_named_at_once_and_shows_no_secret(string section, string expected)
    {
        var config = ConfigurationFactory.ParseString($"gauge-actors.mqtt {{ {section} }}");
        var error = Assert.Throws<GaugeConfigurationException>(() => new ServiceCollection().AddGaugeActorsMqttIfConfigured(config));
        Assert.Contains($"gauge-actors.mqtt.{expected}", error.Message, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("gauge-actors.timers.update = 1s", 0)]
    [InlineData("gauge-actors.mqtt.host = localhost", 1)]
    public void The_service_is_added_only_with_its_section(string hocon, int services) =>
        Assert.Equal(services, new ServiceCollection().AddGaugeActorsMqttIfConfigured(ConfigurationFactory.ParseString(hocon)).Count);

    [Fact]
    public void A_password_can_come_from_the_environment()
    {
        Environment.SetEnvironmentVariable("GAUGEACTORS_TEST_PASSWORD", "secret");
        Assert.Equal("secret", new GaugeMqttOptions { PasswordVariable = "GAUGEACTORS_TEST_PASSWORD" }.PasswordSource.Read());
    }

    [Fact]
    public void Different_names_never_share_a_slug()
    {
        string[] names = [.. Enumerable.Range(0, char.MaxValue + 1).Select(code => $"{(char)code}"), "_2f", "_u00e9", "\0e9", " 20", "__"];
        var slugs = names.Select(Topics.Slug).ToHashSet();
        Assert.Equal(names.Length, slugs.Count);
        Assert.Matches("^([A-Za-z0-9-]|_(?!_))+$", string.Concat(slugs));
    }

    [Fact]
    public void An_outage_keeps_only_the_latest_state_and_the_latest_departures()
    {
        var clock = new VirtualClock();
        var outbox = new Outbox(Hours(1), clock);
        for (var i = 1; i <= 3 * Outbox.DepartedKept; i++)
        {
            outbox.Post(new PackStatus { Id = "here", Bay = "A1", CycleCount = i });
            outbox.Post(new PackStatus { Id = $"gone-{i}" });
            clock.Advance(Seconds(1));
        }

        outbox.Trim();

        Assert.Equal(3 * Outbox.DepartedKept, outbox.Take()!.Pack!.CycleCount);
        for (var i = 1; i <= Outbox.DepartedKept; i++)
            Assert.Equal($"gone-{2 * Outbox.DepartedKept + i}", outbox.Take()!.Pack!.Id);
        Assert.Null(outbox.Take());
    }
}
