namespace GaugeActors.Tests.Reliability;

public class ShutdownTests
{
    [Fact]
    public async Task A_charger_whose_last_stop_failed_is_told_once_more()
    {
        await using var bench = new Bench(0.5, "sbs");
        var charger = bench.Bay.AddOwnCharger();
        (await bench.StartAsync()).Run(Minutes(1));
        charger.IsSilent = true;
        bench.Run(Seconds(41));
        Assert.True(charger.IsOn);
        charger.IsSilent = false;

        await bench.DisposeAsync();

        Assert.False(charger.IsOn);
    }
}
