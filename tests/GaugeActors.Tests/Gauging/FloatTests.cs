using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

/// <summary>Each story is a 40 Ah pack's current and its distance under the full voltage, by the second. The taper current is 2 A.</summary>
public class FloatTests
{
    // Before second 0 the pack has been charged at 20 A for ten minutes, and is just reaching the charger's voltage.
    private const int ChargeSeconds = 600;

    private static readonly int[] Polls = [1, 7, 20, 60, 180];

    private static readonly Dictionary<string, Func<int, (double Amps, double UnderV)>> Floats = new()
    {
        ["hovers round zero"] = second => (second / 10 % 2 == 0 ? -0.4 : 0.3, 0),
        ["swings widely round zero"] = second => (5 * Math.Sin(second / 3.0), 0.004 * Math.Sin(second)),
        ["reads as zero"] = _ => (0, 0.003),
        ["reads low through an offset"] = _ => (-1, 0),
        ["pulses at ten times the taper current"] = second => (second % 60 < 4 ? 20 : 0, 0),
        ["pulses seldom"] = second => (second % 240 < 15 ? 20 : 0, 0),
        ["is shared with a load"] = second => (second % 100) switch { < 5 => (-12, 0.08), < 15 => (6.5, 0), _ => (0.1, 0) },
    };

    private static readonly Dictionary<string, Func<int, (double Amps, double UnderV)>> NotFull = new()
    {
        ["stays at the full voltage under a large current"] = _ => (8, 0),
        ["pulses with a high mean"] = second => (second % 60 < 15 ? 20 : 0, 0),
        ["pulses with a high mean over a trickle"] = second => (second % 60 is > 20 and < 40 ? 20 : 1, 0),
        ["pulses slowly with a high mean"] = second => second % 600 < 120 ? (20, 0) : (0, 0.04),
        ["brakes regeneratively"] = second => second % 30 < 10 ? (29, -0.03) : (-15, 0.09),
        ["is cut short"] = second => (0, 0.16 * (1 - Math.Exp(-second / 200.0))),
        ["is cut short and then lightly loaded"] = second => (-1, 0.06 + 0.1 * (1 - Math.Exp(-second / 600.0))),
    };

    public static TheoryData<string> FloatNames => [.. Floats.Keys];

    public static TheoryData<string> NotFullNames => [.. NotFull.Keys];

    [Theory]
    [MemberData(nameof(FloatNames))]
    public void A_pack_held_at_the_full_voltage_is_full_within_ten_minutes_or_four_polls_when_its_current(string story) =>
        Assert.All(Setups(), setup => Assert.InRange(FullAt(setup, Floats[story]) ?? -1, 1, Math.Max(600, 4 * setup.Poll)));

    [Theory]
    [MemberData(nameof(NotFullNames))]
    public void A_pack_is_not_full_when_it(string story) => Assert.All(Setups(), setup => Assert.Null(FullAt(setup, NotFull[story])));

    [Fact]
    public void A_charger_that_is_set_low_fills_a_pack_but_a_rest_at_that_voltage_does_not() =>
        Assert.All(Setups().Where(setup => !setup.IsLfp), setup =>
        {
            Assert.InRange(FullAt(setup, second => (second < 600 ? 5 : 0, 0.035), chargerUnderV: 0.035) ?? -1, 600, 1300);
            Assert.Null(FullAt(setup, _ => (0, 0.035)));
            Assert.Null(FullAt(setup, second => (0.3, 0.04 * (1 - Math.Exp(-second / 400.0)))));
        });

    [Fact]
    public void Pulses_with_a_low_mean_fill_a_pack_whose_voltage_sags_between_them() =>
        Assert.All(Setups(), setup => Assert.InRange(FullAt(setup, second => second % 50 < 5 ? (14, 0) : (0, 0.035)) ?? -1, 1, 900));

    [Fact]
    public void A_charge_that_is_paused_short_of_the_full_voltage_does_not() => Assert.All(Setups().Where(setup => !setup.IsLfp), setup =>
        Assert.Null(FullAt(setup, second => second % 660 < 60 ? (4, 0.02) : (0, 0.045), chargerUnderV: 0.02)));

    [Theory]
    [InlineData("")]
    [InlineData("--chip bq26220 --poll 120 --method model")]
    [InlineData("--chip jbd --cell a123-lfp --poll 60")]
    public async Task A_replayed_float_is_full_through_any_chip(string flags)
    {
        using var folder = new TempFolder();
        var rows = Enumerable.Range(0, 120).Select(row => FormattableString.Invariant(
            $"{15 * row},{(row < 60 ? 12 : row % 2 == 0 ? -0.3 : 0.2)},{(row < 40 ? 3.35 + 0.005 * row : 3.55)},25"));
        var log = folder.Write("log.csv", $"time_s,current_a,voltage_v,temperature_c\n{string.Join('\n', rows)}\n");
        var result = await Command.ReplayAsync(
            log, [.. $"--capacity 40 --empty-voltage 2.6 --full-voltage 3.55 --taper-current 2 {flags}".Split(' ', StringSplitOptions.RemoveEmptyEntries)]);
        var late = Array.FindIndex(result["time_s"], seconds => seconds >= 1500);
        Assert.All(result["soc_percent"][late..], percent => Assert.InRange(percent, 99, 100));
        Assert.All(result["depth_margin_ah"][late..], ah => Assert.InRange(ah, 0, 2));
    }

    private static IEnumerable<Setup> Setups() =>
        from isLfp in new[] { false, true }
        from poll in Polls
        from measuresCurrent in new[] { false, true }
        from method in poll == 60 ? [GaugingMethod.Count, GaugingMethod.Model] : new[] { GaugingMethod.Count }
        select new Setup(isLfp, method, poll, measuresCurrent);

    private static int? FullAt(Setup setup, Func<int, (double Amps, double UnderV)> story, double chargerUnderV = 0)
    {
        var fullV = setup.IsLfp ? 3.65 : 4.2;
        var gauge = new Gauge(new Cell { CapacityAh = 40, EmptyVoltage = 2.8, FullVoltage = fullV, TaperCurrentA = 2, Series = 4, Method = setup.Method });
        var (state, inAh, outAh) = (gauge.Initialise(new Sample { VoltageV = 4 * (fullV - 0.3) }).State, 0.0, 0.0);
        for (var second = 1 - ChargeSeconds; second <= 1800; second++)
        {
            var (amps, underV) = second < 0 ? (20, chargerUnderV - second * 0.0003) : story(second);

            // The same current moves an LFP cell's voltage much further near full, and it relaxes further.
            underV *= setup.IsLfp && NotFull.ContainsValue(story) ? 2 : 1;
            (inAh, outAh) = (inAh + Math.Max(amps, 0) / 3600, outAh + Math.Max(-amps, 0) / 3600);
            if ((second + ChargeSeconds) % setup.Poll != 0)
                continue;
            state = gauge.Update(state, new Sample
            {
                Elapsed = Seconds(setup.Poll),
                ChargedAh = inAh,
                DischargedAh = outAh,
                CurrentA = setup.MeasuresCurrent ? amps : null,
                VoltageV = 4 * (fullV - underV),
            }).State;
            (inAh, outAh) = (0, 0);
            if (state.IsFull)
            {
                Assert.InRange(state.Estimate!.SocPercent, 99, 100.001);
                return second;
            }
        }

        return null;
    }

    private sealed record Setup(bool IsLfp, GaugingMethod Method, int Poll, bool MeasuresCurrent);
}
