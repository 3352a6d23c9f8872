namespace GaugeActors.Tests.Station;

public class HeartbeatTests
{
    private readonly Bench _bench = new();
    private int _beats;

    public HeartbeatTests() => _bench.Configure = options => options.Charging.Heartbeat = new() { Write = _ => _beats++ };

    [Fact]
    public async Task It_toggles_twice_a_second_and_stops_with_the_station()
    {
        (await _bench.StartAsync()).Run(Seconds(10));
        await _bench.DisposeAsync();
        while (_bench.Clock.FireNextTimers(Minutes(1)))
            Assert.Equal(21, _beats);
        Assert.Equal(21, _beats);
    }

    [Fact]
    public async Task It_stops_when_a_charger_cannot_be_turned_off()
    {
        var isStuck = false;
        _bench.Bay.Options.Pins.ChargerEnable = new()
        {
            Write = _ =>
            {
                if (isStuck)
                    throw new IOException("The expander is gone.");
            },
        };
        await using var bench = await _bench.StartAsync();
        isStuck = true;
        bench.Cell.SetTemperature(50);
        bench.Run(Minutes(3));
        var beats = _beats;
        bench.Run(Minutes(1));
        Assert.Equal(beats, _beats);
        Assert.Contains("bay A1 is on past its lease", bench.Station.Ask<StationHealth>(new GetHealth()).Faults.Single());

        isStuck = false;
        bench.Run(Minutes(1));
        Assert.True(_beats > beats);
    }
}
