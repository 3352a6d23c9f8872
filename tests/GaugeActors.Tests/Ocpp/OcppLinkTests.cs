using Akka.Configuration;
using GaugeActors.Configuration;
using GaugeActors.Ocpp;

namespace GaugeActors.Tests.Ocpp;

public class OcppLinkTests
{
    [Theory]
    [InlineData("identity = north", "url")]
    [InlineData("url = \"ws://csms.example\", identity = north", "trust-network")]
    [InlineData("url = \"wss://me:hush@csms.example\", identity = north", "no user")]
    [InlineData("url = \"wss://csms.example\"", "identity")]
    [InlineData("url = \"wss://csms.example\", identity = \"a/b\"", "identity")]
    [InlineData("url = \"wss://csms.example\", identity = north, password = hush, password-variable = X", "only one")]
    [InlineData("url = \"wss://csms.example\", identity = north, tls.key-file = key", "certificate-file")]
    public void A_mistake_in_the_section_is_named(string section, string named)
    {
        var error = Assert.Throws<GaugeConfigurationException>(() => Load(section));
        Assert.Contains(named, error.Message);
        Assert.DoesNotContain("hush", error.Message);
    }

    [Fact]
    public void A_plain_address_beyond_loopback_is_allowed_on_a_trusted_network() =>
        Assert.Equal(OfflineRule.Nobody, Load("url = \"ws://csms.example\", identity = north, trust-network = on, offline = nobody").Offline);

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task It_connects_with_each_security_profile(int profile)
    {
        await using var rig = new ConnectedStation();
        using var authority = Certificates.Issue(rig.Folder, "authority");
        Certificates.Issue(rig.Folder, "office", authority).Dispose();
        Certificates.Issue(rig.Folder, "north", authority).Dispose();
        using var certificate = Pem.Certificate(rig.Folder["office.pem"], rig.Folder["office.key"]);
        await rig.Office.StartAsync(profile > 1 ? certificate : null);

        await rig.StartAsync(options =>
        {
            options.PasswordFile = profile < 3 ? rig.Folder.Write("secret", "hush\n") : null;
            options.Tls.CaFile = profile > 1 ? rig.Folder["authority.pem"] : null;
            (options.Tls.CertificateFile, options.Tls.KeyFile) = profile == 3 ? (rig.Folder["north.pem"], rig.Folder["north.key"]) : (null, null);
        });

        await rig.Office.Received.WaitAsync("StatusNotification");
        Assert.Equal(("/ocpp/north", profile < 3 ? $"Basic {Convert.ToBase64String("north:hush"u8)}" : "", profile == 3 ? "CN=north" : null), rig.Office.Connections.Single());
    }

    [Theory]
    [InlineData("other", "127.0.0.1")]
    [InlineData("authority", "127.0.0.2")]
    public async Task A_back_office_with_the_wrong_authority_or_name_is_sent_nothing(string trusted, string name)
    {
        await using var rig = new ConnectedStation();
        using var authority = Certificates.Issue(rig.Folder, "authority");
        Certificates.Issue(rig.Folder, "other").Dispose();
        Certificates.Issue(rig.Folder, "office", authority, name).Dispose();
        using var certificate = Pem.Certificate(rig.Folder["office.pem"], rig.Folder["office.key"]);
        await rig.Office.StartAsync(certificate);

        await rig.StartAsync(options => (options.Password, options.Tls.CaFile) = ("hush", rig.Folder[$"{trusted}.pem"]));

        await rig.WarnsAsync("TLS failed");
        Assert.Empty(rig.Office.Connections);
    }

    [Fact]
    public async Task Until_its_boot_is_accepted_it_sends_only_what_it_is_asked_for()
    {
        await using var rig = new ConnectedStation { Office = { Boot = "Rejected" } };
        await rig.Office.StartAsync();
        await rig.StartAsync();
        await rig.WarnsAsync("Rejected");
        Assert.Equal("SecurityError", (await rig.Office.CallAsync("ClearCache", "{}")).ToString());

        rig.Office.Boot = "Pending";
        await rig.WarnsAsync("Pending");
        await rig.PackIsAsync(pack => pack.IsReady);
        Assert.Equal("Rejected", (await rig.Office.CallAsync("RequestBatterySwap", """{"requestId": 1, "idToken": {"idToken": "A", "type": "Central"}}""")).At("status"));
        await rig.Office.CallAsync("GetBaseReport", """{"requestId": 1, "reportBase": "ConfigurationInventory"}""");
        await rig.Office.Received.WaitAsync("NotifyReport");
        Assert.Equal(["BootNotification", "Answer", "NotifyReport"], rig.Office.Received.Actions.Distinct());

        rig.Office.Boot = "Accepted";
        await rig.Office.Received.WaitAsync("TransactionEvent");
        await rig.Office.Received.WaitAsync("Heartbeat");
    }

    [Fact]
    public async Task A_bad_message_gets_its_error_and_harms_nothing()
    {
        await using var rig = new ConnectedStation();
        await rig.ConnectAsync();

        foreach (var (frame, code) in new[]
        {
            ("", "RpcFrameworkError"),
            ("[2,", "RpcFrameworkError"),
            ("{}", "RpcFrameworkError"),
            ("null", "RpcFrameworkError"),
            (new string('[', 5000), "RpcFrameworkError"),
            ("""[2,"\ud800","ClearCache",{}]""", "RpcFrameworkError"),
            ("""[2,"a","ClearCache"]""", "RpcFrameworkError"),
            ($$"""[2,"a","ClearCache",{"x":"{{new string('x', 4 * RpcConnection.LongestMessage)}}"}]""", "RpcFrameworkError"),
            ("""[9,"a","ClearCache",{}]""", "MessageTypeNotSupported"),
            ("""[2,"a","ClearCache",[]]""", "FormatViolation"),
            ("""[2,"a","MakeTea",{}]""", "NotImplemented"),
            ("""[2,"a","Reset",{"type":"Immediate"}]""", "NotSupported"),
            ("""[2,"a","RequestBatterySwap",{"requestId":1}]""", "OccurrenceConstraintViolation"),
            ("""[2,"a","RequestBatterySwap",{"requestId":"1"}]""", "TypeConstraintViolation"),
            ("""[2,"a","RequestBatterySwap",{"requestId":1e99}]""", "PropertyConstraintViolation"),
            ("""[2,"a","ChangeAvailability",{"operationalStatus":"Asleep"}]""", "PropertyConstraintViolation"),
        })
        {
            var answer = await rig.Office.ExchangeAsync(frame);
            Assert.Equal(("4", code), (answer.At("0"), answer.At("2")));
        }

        await rig.Office.SendAsync("""[3,"never asked",{}]""");
        Assert.Equal("Accepted", (await rig.Office.CallAsync("ClearCache", "{}")).At("status"));
        Assert.Single(rig.Office.Connections);
    }

    [Fact]
    public async Task Messages_wait_through_a_restart_and_arrive_in_order()
    {
        await using var rig = new ConnectedStation();
        await rig.ConnectAsync(options => options.SampleInterval = TimeSpan.FromSeconds(1));
        rig.Office.Ignores = message => message.At("evse.id") == "1";
        rig.InsertPack().StartCharge(1);
        await rig.Office.Received.WaitAsync("TransactionEvent", message => message.At("evse.id") == "1");
        rig.Office.Leave();
        await Wait.UntilAsync(async () => (await rig.Station.GetPacksAsync())[0].ChargedAh > 0.025);
        await rig.StopAsync();

        rig.Bay.Pull();
        (rig.Office.IsAway, rig.Office.Ignores) = (false, null);
        await rig.StartAsync();

        var ended = await rig.Office.Received.WaitAsync("TransactionEvent", message => message.At("eventType") == "Ended");
        var stay = rig.Office.Received["TransactionEvent"].Where(message => message.At("evse.id") == "1").ToList();
        Assert.Equal([0, .. Enumerable.Range(0, stay.Count - 1)], stay.Select(message => (int)message["seqNo"]!));
        Assert.Single(stay.DistinctBy(message => message.At("transactionInfo.transactionId")));
        Assert.InRange((double)ended["meterValue"]![0]!["sampledValue"]![1]!["value"]!, 0.001, 1);
        Assert.Single(rig.Office.Received["TransactionEvent"], message => message.At("evse.id") == "2" && message.At("eventType") == "Started");
    }

    [Fact]
    public async Task A_message_that_is_refused_three_times_does_not_hold_up_the_rest()
    {
        await using var rig = new ConnectedStation { Office = { Fails = "NotifyEvent" } };
        await rig.ConnectAsync();
        Assert.Null(await rig.WhyNotAsync("RIDER"));
        await rig.Office.Received.WaitAsync("NotifyEvent");

        rig.InsertPack();

        await rig.Office.Received.WaitAsync("TransactionEvent", message => message.At("evse.id") == "1");
        Assert.Equal(3, rig.Office.Received["NotifyEvent"].Length);
    }

    [Fact]
    public async Task A_swaps_record_waits_out_a_fault_of_the_back_office()
    {
        await using var rig = new ConnectedStation { Office = { Fails = "BatterySwap" } };
        await rig.ConnectAsync();
        await rig.PackIsAsync(pack => pack.IsReady);
        await Wait.UntilAsync(async () => (await rig.Station.GetBaysAsync())[0].State == BayState.Empty);
        await rig.Station.StartSwapAsync(new RequestSwap("one") { Customer = "RIDER" });
        await Wait.UntilAsync(async () => (await rig.Station.GetSwapAsync("one")).State == SwapState.AwaitingPackIn);

        rig.InsertPack();

        await rig.Office.Received.WaitAsync("BatterySwap", _ => rig.Office.Received["BatterySwap"].Length >= 5);
        Assert.All(rig.Office.Received["BatterySwap"], message => Assert.Equal("BatteryIn", message.At("eventType")));
    }

    [Fact]
    public async Task Offline_it_serves_the_customers_whose_last_answer_was_accepted_and_logs_no_token()
    {
        await using var rig = new ConnectedStation { HostRule = (request, _) => Task.FromResult(request.Customer == "RIDER-BANNED" ? "they are banned" : null) };
        await rig.ConnectAsync();
        Assert.Contains("they are banned", await rig.WhyNotAsync("RIDER-BANNED"));
        Assert.Null(await rig.WhyNotAsync("RIDER-1"));
        Assert.Null(await rig.WhyNotAsync("RIDER-2"));
        rig.Office.Authorization = "Blocked";
        Assert.Contains("Blocked", await rig.WhyNotAsync("RIDER-2"));
        rig.Office.Fails = "Authorize";
        Assert.Contains("the check failed", await rig.WhyNotAsync("RIDER-1"));

        rig.Office.Leave();
        await rig.StartAsync();

        Assert.Null(await rig.WhyNotAsync("rider-1"));
        Assert.Contains("not known", await rig.WhyNotAsync("RIDER-2"));
        await rig.StartAsync(options => options.Offline = OfflineRule.Nobody);
        Assert.Contains("offline", await rig.WhyNotAsync("RIDER-1"));
        await rig.StartAsync(options => options.Offline = OfflineRule.Anybody);
        Assert.Null(await rig.WhyNotAsync("RIDER-3"));
        Assert.Contains(rig.Logged, line => line.Contains("HTTP status 503"));
        Assert.DoesNotContain(rig.Logged, line => line.Contains("RIDER", StringComparison.OrdinalIgnoreCase));
    }

    private static GaugeOcppOptions Load(string section) => OcppRules.Load(ConfigurationFactory.ParseString($"gauge-actors.ocpp {{ {section} }}"), null);
}
