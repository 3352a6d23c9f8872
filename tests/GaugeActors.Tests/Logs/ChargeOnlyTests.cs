using GaugeActors.Cli;
using GaugeActors.Gauging;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

/// <summary>The sign of a current that flows one way only, in logs of a made-up cell with a resistance and two lags.</summary>
public sealed class ChargeOnlyTests : IDisposable
{
    private readonly SampleLog _log = new();

    public void Dispose() => _log.Dispose();

    [Fact]
    public void A_charge_in_steps_with_pulses_rests_and_a_taper_is_a_charge_whatever_its_sign()
    {
        var wrong = new List<string>();
        for (var seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            var (rate, steps) = (0.5 + 4 * random.NextDouble(), new List<(double Rate, double Seconds)>());
            for (var step = random.Next(2, 6); step > 0; step--, rate *= 0.1 + 0.7 * random.NextDouble())
            {
                var (pulses, seconds) = (random.Next(4) == 0 ? 5 : 1, Math.Min(3000, 3600 * (0.1 + 0.2 * random.NextDouble()) / rate));
                for (var pulse = 0; pulse < pulses; pulse++)
                    steps.AddRange([(rate, seconds / pulses), (0, pulses > 1 || random.Next(3) == 0 ? random.Next(10, 300) : 0)]);
            }

            var rows = Rows(random, 0.05 + 0.2 * random.NextDouble(), [(0, 60 * random.Next(2)), .. steps]);
            var sign = seed % 2 == 0 ? 1 : -1;
            var error = Record.Exception(() => Assert.Equal(NetAh(rows), _log.Open(Plain(rows.Select(r => r with { CurrentA = sign * r.CurrentA }))).NetAh, 1e-6));
            if (error is not null)
                wrong.Add($"Seed {seed}: {error.Message}");
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));
    }

    [Fact]
    public void A_charge_and_a_discharge_with_no_sign_are_still_refused()
    {
        var read = Enumerable.Range(0, 60).Where(seed =>
        {
            var random = new Random(seed);
            var (first, second, way) = (0.3 + 1.5 * random.NextDouble(), 0.3 + 1.5 * random.NextDouble(), seed % 2 == 0 ? 1 : -1);
            var rows = Rows(random, 0.5 - 0.4 * way, [(0, 300), (way * first, 2700 / first), (0, 600 * random.Next(2)), (-way * second, 2700 / second)], isFlat: false);
            return Record.Exception(() => _log.Open(Plain(rows.Select(r => r with { CurrentA = Math.Abs(r.CurrentA) })))) is not BadInputException;
        });
        Assert.Empty(read);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_current_that_decays_at_the_full_voltage_is_a_charge(int sign) =>
        Assert.True(_log.Open(Plain(Enumerable.Range(0, 100).Select(row => new LogRow(30 * row, sign * Math.Exp(-row / 30.0), 4.2, 25)))).NetAh > 0);

    [Fact]
    public void Charges_with_the_pack_away_between_them_are_charges()
    {
        var one = Rows(new Random(1), 0.4, [(1, 1200)], isFlat: false);
        var log = _log.Open(Plain(Enumerable.Range(0, 4).SelectMany(day => one.Select(r => r with { TimeS = r.TimeS + 86_400 * day }))));
        Assert.Equal(4 * NetAh(one), log.NetAh, 0.1);
    }

    // A charger that holds 4.2 V, or less, lowers its current to do so.
    private static List<LogRow> Rows(Random random, double share, List<(double Rate, double Seconds)> steps, bool? isFlat = null)
    {
        var (flat, interval, heldV) = (isFlat ?? random.Next(2) == 0, random.GetItems<int>([2, 10, 30], 1)[0], random.Next(2) == 0 ? 4.2 : 4.1);
        var (voltsPerRate, fastSeconds, slowSeconds) = (0.015 + 0.04 * random.NextDouble(), random.Next(10, 80), random.Next(200, 1200));
        var (rows, time, fast, slow) = (new List<LogRow>(), 0, 0.0, 0.0);
        foreach (var (wanted, seconds) in steps)
        {
            for (var end = time + seconds; time < end; time += interval)
            {
                var innerV = (flat ? 3.25 + 0.1 * share : 3.4 + 0.8 * share) + voltsPerRate * (fast + slow);
                var rate = Math.Min(wanted, Math.Max(0, ((flat ? heldV - 0.6 : heldV) - innerV) / voltsPerRate / 2));
                (share, fast, slow) = (share + rate * interval / 3600, double.Lerp(rate, fast, Math.Exp(-1.0 * interval / fastSeconds)), double.Lerp(rate, slow, Math.Exp(-1.0 * interval / slowSeconds)));
                rows.Add(new LogRow(time, Math.Round(2 * rate, 3), Math.Round(innerV + 2 * voltsPerRate * rate + 0.002 * random.NextDouble(), 3), 25));
            }
        }

        return rows;
    }
}
