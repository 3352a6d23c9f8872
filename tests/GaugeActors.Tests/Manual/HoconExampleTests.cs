using System.Text.RegularExpressions;
using GaugeActors.Cluster;
using GaugeActors.Configuration;
using GaugeActors.Hub;
using GaugeActors.Mqtt;
using GaugeActors.Ocpp;
using GaugeActors.Uplink;
using GaugeActors.Web;

namespace GaugeActors.Tests.Manual;

/// <summary>Each block of HOCON in the manual is a configuration that the product takes as it stands.</summary>
public sealed class HoconExampleTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public static TheoryData<string> Pages => [.. CodeBlock.Pages().Where(page => CodeBlock.Of(page).Exists(block => block.Language == "hocon"))];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Pages))]
    public void Each_example_loads(string page)
    {
        var blocks = CodeBlock.Of(page).FindAll(block => block.Language == "hocon");
        foreach (var block in blocks.Where(block => block["file"] is not null))
            _folder.Write(block["file"]!, block.Text);

        // The rest are register maps, which are loaded by the configuration that names them.
        foreach (var block in blocks.Where(block => block.Text.Contains("gauge-actors") || block["file"] is null))
        {
            Assert.StartsWith("gauge-actors", block.Text);
            MakeFilesNamedIn(block.Text);
            var fault = Record.Exception(() => Load(_folder.Write("example.conf", block.Text)));
            Assert.True(fault is null, $"{page}:{block.Line}: {fault?.Message}");
        }
    }

    [Theory]
    [InlineData("gauge-actors.timers.updat = 1s")]
    [InlineData("gauge-actors.mqtt.hots = broker")]
    [InlineData("gauge-actors.hub.cluster.port = 1")]
    public void A_wrong_example_does_not(string hocon) => Assert.Throws<GaugeConfigurationException>(() => Load(_folder.Write("wrong.conf", hocon)));

    private static void Load(string path)
    {
        var config = ConfigFile.Load(path);
        (string Section, Func<object> Load)[] sections =
        [
            ("mqtt", () => MqttRules.Load(config, null)), ("ocpp", () => OcppRules.Load(config, null)), ("uplink", () => UplinkRules.Load(config, null)),
            ("hub", () => HubRules.Load(config)), ("fleet", () => FleetRules.Load(config)), ("http", () => HttpOptions.Load(config)),
        ];
        OptionsLoader.Load(config);
        foreach (var section in sections.Where(section => config.HasPath($"gauge-actors.{section.Section}")))
            section.Load();
    }

    // The reader's own secrets, certificates and profile.
    private void MakeFilesNamedIn(string hocon)
    {
        foreach (var name in Regex.Matches(hocon, @"""([\w-]+\.(token|secret|code|pem|json))""").Select(match => match.Groups[1].Value).Where(name => !File.Exists(_folder[name])))
        {
            if (name.EndsWith(".pem", StringComparison.Ordinal))
                Certificates.Issue(_folder, Path.GetFileNameWithoutExtension(name)).Dispose();
            else
                _folder.Write(name, name.EndsWith(".json", StringComparison.Ordinal) ? File.ReadAllText(Repository.File("profiles/panasonic-18650pf.json")) : $"the-secret-in-{name}-for-a-test");
        }
    }
}
