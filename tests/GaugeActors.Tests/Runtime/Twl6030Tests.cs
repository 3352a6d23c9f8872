using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Runtime;

public sealed class Twl6030Tests : IAsyncLifetime
{
    private readonly Bench _bench = new(0.9, "twl6030");

    public Twl6030Tests() => Chip.OffsetMicrovolts = -4 * 62_000.0 / 8192;

    private SimulatedTwl6030 Chip => (SimulatedTwl6030)_bench.Chip;

    private IEnumerable<Finding> Breaks => _bench.Findings(FindingKind.ChipReset).Concat(_bench.Findings(FindingKind.UnknownGap));

    [Theory]
    [InlineData(4, -64)]
    [InlineData(16, -16)]
    [InlineData(64, -4)]
    [InlineData(256, -1)]
    public async Task It_is_started_calibrated_and_counts_both_ways_at_each_period(int samplesPerSecond, int offset)
    {
        (_bench.Bay.Options.Twl6030.SamplesPerSecond, Chip.OffsetMicrovolts) = (samplesPerSecond, -64 * 62_000.0 / 8192);
        await _bench.StartAsync();
        _bench.Run(Minutes(1));
        _bench.Cell.Draw(1);
        _bench.Run(Minutes(30));
        Assert.Equal((true, 1.0 / samplesPerSecond, offset), (Chip.IsDithering, Chip.PeriodSeconds, Chip.Offset));
        Assert.Equal((-1, 0.5), (Math.Round(_bench.Pack.CurrentA!.Value, 2), Math.Round(_bench.Pack.DischargedAh, 6)));
        Assert.Equal(_bench.Cell.VoltageV, _bench.Pack.VoltageV!.Value, 0.003);
        Assert.Equal(25, _bench.Pack.TemperatureC!.Value, 0.2);

        _bench.ChargeToFull();
        Assert.True(_bench.Pack.IsFull);
        AssertNetMatchesTheChip();
        Assert.Empty(Breaks);
    }

    [Theory]
    [InlineData(true, 4, 0.5)]
    [InlineData(false, 4, 0.5)]
    [InlineData(false, 256, 40)]
    public async Task A_host_restart_loses_no_count_and_leaves_the_chip_running(bool inOrder, int samplesPerSecond, double hoursDown)
    {
        (_bench.Bay.Options.Twl6030.SamplesPerSecond, Chip.OffsetMicrovolts) = (samplesPerSecond, -64 * 62_000.0 / 8192);
        await _bench.StartAsync();
        _bench.Cell.Draw(0.02);
        _bench.Run(Minutes(10.5));
        await (inOrder ? _bench.DisposeAsync().AsTask() : _bench.Station.CrashAsync());
        _bench.Clock.Advance(Hours(hoursDown));
        await _bench.StartAsync();

        AssertNetMatchesTheChip();
        Assert.Equal((1, 0), (Chip.Calibrations, Chip.Clears));
        Assert.Empty(_bench.Findings(FindingKind.ChipReset));
    }

    [Fact]
    public async Task The_sample_counter_wraps_unnoticed()
    {
        await _bench.StartAsync();
        _bench.Run(Minutes(1));
        await _bench.Station.CrashAsync();
        _bench.Clock.Advance(Seconds(0xFF_F000 / 4));
        await _bench.StartAsync();
        _bench.Draw(1, Minutes(30));
        Assert.InRange(Chip.Samples, 0, 10_000);
        AssertNetMatchesTheChip();
        Assert.Empty(Breaks);
    }

    [Fact]
    public async Task The_accumulator_wraps_both_ways_unnoticed()
    {
        (Chip.IsEnabled, Chip.Accumulator) = (true, int.MinValue + 1000);
        await _bench.StartAsync();
        _bench.Draw(1, Minutes(30));
        Assert.True(Chip.Accumulator > 0);
        _bench.ChargeToFull();

        Assert.True(Chip.Accumulator < 0);
        AssertNetMatchesTheChip();
        Assert.Empty(Breaks);
    }

    [Fact]
    public async Task Each_chip_reset_is_reported_and_loses_only_what_was_unread()
    {
        await _bench.StartAsync();
        _bench.Cell.Draw(1.2);
        for (var resets = 0; resets < 2; resets++)
        {
            _bench.Run(Minutes(5.5));
            Chip.Reset();
            _bench.Run(Minutes(0.5));
        }

        _bench.Run(Minutes(5));
        Assert.Equal([FindingKind.ChipReset, FindingKind.ChipReset], Breaks.Select(finding => finding.Kind));
        Assert.Equal(Chip.CountedDischargeAh - 0.02, _bench.Pack.DischargedAh, 6);
        Assert.Equal(3, Chip.Calibrations);
    }

    [Fact]
    public async Task A_reset_at_any_transfer_credits_nothing_twice_and_the_chip_is_started_again()
    {
        _bench.Configure = options => options.Timers.Presence = Hours(24);
        await _bench.StartAsync();
        _bench.Run(Minutes(1));
        for (var transfer = 0; transfer < 40; transfer++)
        {
            _bench.Draw(0.5, Minutes(1));
            _bench.Run(Seconds(59));
            var resetAt = _bench.Bus.Transfers + transfer;
            _bench.Bus.BeforeTransfer = _ =>
            {
                if (_bench.Bus.Transfers == resetAt)
                    Chip.Reset();
            };
            _bench.Run(Seconds(181));
            Assert.Equal((true, -4, transfer + 1), (Chip.IsEnabled, Chip.Offset, Breaks.Count()));
            AssertNetMatchesTheChip();
        }
    }

    [Fact]
    public async Task A_reset_that_another_program_has_covered_up_shows_in_the_sample_count()
    {
        Chip.OffsetMicrovolts = 0;
        await _bench.StartAsync();
        _bench.Draw(1, Minutes(30));
        await _bench.Station.CrashAsync();
        Chip.Reset();
        Chip.IsEnabled = true;
        _bench.Cell.Draw(1);
        _bench.Clock.Advance(Minutes(10));
        await _bench.StartAsync();

        Assert.Equal(FindingKind.ChipReset, Assert.Single(Breaks).Kind);
        AssertNetMatchesTheChip();
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_counter_left_paused_or_off_is_a_gap_and_is_set_going_again(bool paused)
    {
        await _bench.StartAsync();
        _bench.Draw(1, Minutes(5));
        (Chip.IsPaused, Chip.IsEnabled) = (paused, paused);
        _bench.Draw(1, Minutes(10));

        Assert.Equal(FindingKind.UnknownGap, Assert.Single(Breaks).Kind);
        Assert.Equal(14 / 60.0, _bench.Pack.DischargedAh, 0.001);
        AssertNetMatchesTheChip();
    }

    [Fact]
    public async Task A_change_of_temperature_is_calibrated_for_at_the_next_rest_and_a_crash_then_costs_no_count()
    {
        Chip.OffsetMicrovoltsPerKelvin = 62_000.0 / 8192;
        await _bench.StartAsync();
        _bench.Cell.SetTemperature(35);
        _bench.Run(Minutes(1));
        _bench.Cell.SetTemperature(15);
        _bench.Draw(0.5, Minutes(30));
        Assert.Equal((1, 6), (Chip.Calibrations, Chip.Offset));

        _bench.Run(Minutes(1));
        await _bench.Station.CrashAsync();
        _bench.Clock.Advance(Hours(5));
        _bench.Cell.Draw(1);
        _bench.Clock.Advance(Minutes(1));
        await _bench.StartAsync();
        Assert.Equal((2, -14), (Chip.Calibrations, Chip.Offset));
        AssertNetMatchesTheChip();
        Assert.Empty(Breaks);
    }

    [Fact]
    public async Task A_running_chip_takes_a_new_period_without_losing_its_count()
    {
        await _bench.StartAsync();
        _bench.Draw(1, Minutes(5));
        await _bench.DisposeAsync();
        _bench.Bay.Options.Twl6030.SamplesPerSecond = 16;
        await _bench.StartAsync();
        _bench.Draw(0.5, Hours(2));

        Assert.Equal((0.0625, -1, 0), (Chip.PeriodSeconds, Chip.Offset, Chip.Clears));
        AssertNetMatchesTheChip();
        Assert.Empty(Breaks);
    }

    [Fact]
    public async Task A_noisy_slow_bus_costs_no_count()
    {
        await _bench.StartAsync();
        _bench.Run(Minutes(1));
        (_bench.Bus.GlitchRate, _bench.Bus.TransferTime) = (0.03, TimeSpan.FromMilliseconds(1));
        _bench.Draw(0.2, Hours(6));

        Assert.InRange(_bench.Bus.Glitches, 1000, long.MaxValue);
        Assert.Equal(1.2, _bench.Pack.DischargedAh, 0.0001);
        AssertNetMatchesTheChip();
        Assert.Empty(Breaks);
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => _bench.DisposeAsync().AsTask();

    private void AssertNetMatchesTheChip() =>
        Assert.Equal(Chip.CountedChargeAh - Chip.CountedDischargeAh, _bench.Pack.ChargedAh - _bench.Pack.DischargedAh, 1e-7);
}
