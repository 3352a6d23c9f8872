using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;

namespace GaugeActors.Tests.Mqtt;

public sealed class MqttConnectionTests
{
    private const string Status = "gaugeactors/status";

    [SkippableFact]
    public async Task A_broker_that_is_missing_and_then_restarts_costs_one_warning_each_and_gets_everything()
    {
        using var broker = new Mosquitto();
        await using var station = new PublishingStation();
        await station.StartAsync(broker.Port);
        station.Cell.Draw(1);
        Assert.Contains("refused", await station.OutageAsync(), StringComparison.OrdinalIgnoreCase);
        await station.WaitForPackAsync(pack => pack.DischargedAh > 0.002);

        for (var outage = 1; outage <= 2; outage++)
        {
            broker.Kill();
            await broker.StartAsync();
            using var home = await Subscriber.ConnectAsync(broker);
            await home.HearAsync(Status, "online");
            await home.HearAsync($"{station.PackTopic}/availability", "online");
            await home.HearJsonAsync($"{station.PackTopic}/state", pack => (double)pack["dischargedAh"]! > 0.002);
            await station.Logged.WaitAsync(line => line.Level == LogLevel.Information, skip: outage - 1);
            Assert.Equal(outage, station.Logged.All.Count(line => line.Level == LogLevel.Warning));
        }
    }

    [SkippableFact]
    public async Task A_cut_connection_sends_the_will_and_the_next_announces_again()
    {
        using var broker = new Mosquitto();
        await broker.StartAsync();
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation();
        await station.StartAsync(broker.Port);
        await home.HearAsync(Status, "online");
        await home.HearJsonAsync(station.PackDiscovery);

        // The broker cuts a connection whose client id is taken over.
        using var twin = await Subscriber.ConnectAsync(broker, "gaugeactors-gaugeactors");

        await home.HearAsync(Status, "offline");
        await home.HearAsync(Status, "online", skip: 1);
        await home.HearJsonAsync(station.PackDiscovery, skip: 1);
    }

    [Fact]
    public async Task A_broker_that_never_answers_does_not_stop_gauging()
    {
        using var silent = new TcpListener(IPAddress.Loopback, 0);
        silent.Start();
        await using var station = new PublishingStation();
        await station.StartAsync(((IPEndPoint)silent.LocalEndpoint).Port, options => options.Timeout = Seconds(1));
        station.Cell.Draw(1);

        await station.WaitForPackAsync(pack => pack.DischargedAh > 0);
        Assert.Contains("did not answer within 1 s", await station.OutageAsync(), StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task A_wrong_password_is_reported_but_not_shown_and_its_file_is_read_again()
    {
        using var broker = new Mosquitto();
        var port = Mosquitto.FreePort();
        await broker.StartAsync($"listener {port} 127.0.0.1\npassword_file {await broker.WritePasswordsAsync("gauge", "right-secret")}");
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation();
        var file = broker.Folder.Write("password", "wrong-secret\n");
        await station.StartAsync(port, options => (options.Username, options.PasswordFile) = ("gauge", file));
        Assert.Contains("NotAuthorized", await station.OutageAsync(), StringComparison.Ordinal);

        broker.Folder.Write("password", "right-secret\n");

        await home.HearAsync(Status, "online");
        Assert.DoesNotContain(station.Logged.All, line => line.Text.Contains("secret", StringComparison.Ordinal));
    }

    [SkippableTheory]
    [InlineData("127.0.0.1", "ca.pem", true)]
    [InlineData("127.0.0.1", "other-ca.pem", false)]
    [InlineData("127.0.0.2", "ca.pem", false)]
    public async Task Tls_with_a_client_certificate_needs_the_right_authority_and_name(string certifiedAddress, string trusted, bool connects)
    {
        using var broker = new Mosquitto();
        var (port, folder) = (Mosquitto.FreePort(), broker.Folder);
        using X509Certificate2 ca = Certificates.Issue(folder, "ca"), other = Certificates.Issue(folder, "other-ca"),
            server = Certificates.Issue(folder, "server", ca, certifiedAddress), client = Certificates.Issue(folder, "client", ca);
        await broker.StartAsync($"""
            listener {port} 127.0.0.1
            cafile {folder["ca.pem"]}
            certfile {folder["server.pem"]}
            keyfile {folder["server.key"]}
            require_certificate true
            use_identity_as_username true
            """);
        using var home = await Subscriber.ConnectAsync(broker);
        await using var station = new PublishingStation();
        await station.StartAsync(port, options => (options.Tls.Enabled, options.Tls.CaFile, options.Tls.CertificateFile, options.Tls.KeyFile) =
            (true, folder[trusted], folder["client.pem"], folder["client.key"]));

        var (_, text) = await station.Logged.WaitAsync(_ => true);
        Assert.Contains(connects ? "Publishing to" : "certificate", text, StringComparison.Ordinal);
        if (connects)
            await home.HearAsync(Status, "online");
    }
}
