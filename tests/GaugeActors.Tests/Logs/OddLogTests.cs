using System.IO.Compression;
using System.Text;
using GaugeActors.Cli;
using GaugeActors.Cli.Logs;
using GaugeActors.Gauging;
using static GaugeActors.Tests.Logs.SampleLog;

namespace GaugeActors.Tests.Logs;

/// <summary>What is odd is handled and reported, and what is ambiguous is refused with its cause, its line and the flag that mends it.</summary>
public sealed class OddLogTests : IDisposable
{
    private readonly SampleLog _log = new();

    public void Dispose() => _log.Dispose();

    [Fact]
    public async Task It_says_what_it_understood_and_what_it_skipped()
    {
        var text = Text("Time (s),Current (mA),Voltage", r => $"{r.TimeS},{1000 * r.CurrentA},{r.VoltageV}")
            .Replace("\n720,", "\n0,-1500,3.9\n720,").Replace("\n1080,", "\n99999,-1500,3.8\n1044,-1500,3.8\n1080,").Replace("\n1440,", "\n1420,oops,3.7\n1430,,3.7\n1440,");
        var replay = await _log.ReplayAsync(text);
        Assert.StartsWith(
            $"""
            Read      {_log.Path}: comma-separated text; 122 rows used, 4 skipped; positive charges
            Columns   time "Time (s)" in s, current "Current (mA)" in mA, voltage "Voltage" in V (guessed), temperature 25 °C assumed
                      1 row with the time of the row before, and so no charge, first at line 34
            """,
            replay.Out);
        Assert.Contains("2 rows skipped, with a time out of order, first at line 22.", replay.Error);
        Assert.Contains("1 row skipped as unreadable (Current (mA) is \"oops\"), first at line 45.", replay.Error);
        Assert.Contains("has no temperature, so it is taken to be 25 °C", replay.Error);
        Assert.Equal(NetAh(Clean), NetAh(_log.Open(text).Rows), 1e-9);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void An_unsigned_current_with_no_state_is_refused(int sign) =>
        Assert.Matches("seems to have no sign.*--state-column", _log.Refusal(Plain(Clean.Select(r => r with { CurrentA = sign * Math.Abs(r.CurrentA) }))));

    [Fact]
    public void A_short_discharge_after_a_long_charge_gives_away_an_unsigned_current()
    {
        var rows = Enumerable.Range(0, 150).Select(row => row switch
        {
            < 5 => new LogRow(36 * row, 0, 3.3, 25),
            < 105 => new LogRow(36 * row, 1.8, 3.45 + 0.007 * row, 25),
            < 120 => new LogRow(36 * row, 0, 4.05, 25),
            _ => new LogRow(36 * row, 0.2, 4.04 - 0.0015 * (row - 120), 25),
        });
        Assert.Contains("seems to have no sign", _log.Refusal(Plain(rows)));
    }

    [Fact]
    public async Task A_flat_voltage_leaves_the_sign_in_doubt_and_a_state_column_settles_it()
    {
        var text = Text("time,current,voltage,temp,what", r => $"{r.TimeS},1.5,3.7,25,D", Clean[..61]);
        Assert.Contains("the voltage does not show the current's sign", (await _log.ReplayAsync(text)).Error);
        Assert.Contains("0.9000 Ah out", (await _log.ReplayAsync(text, "--state-column", "what")).Out);
    }

    [Fact]
    public async Task A_lone_discharge_that_is_positive_is_read_as_one_with_a_warning_unless_a_flag_insists()
    {
        var text = Plain(Clean[10..70].Select(r => r with { CurrentA = 1.5 }));
        var replay = await _log.ReplayAsync(text);
        Assert.Contains("0.0000 Ah in, 0.8850 Ah out", replay.Out);
        Assert.Contains("--sign charge-positive", replay.Error);
        Assert.Contains("0.8850 Ah in", (await _log.ReplayAsync(text, "--sign", "charge-positive")).Out);
    }

    [Fact]
    public void A_time_that_starts_again_is_refused_until_a_flag_says_so()
    {
        var text = Plain(Clean.Select(r => r.TimeS > 1800 ? r with { TimeS = r.TimeS - 1800 } : r));
        Assert.Matches("line 53: the time .* falls here.*--time-restarts", _log.Refusal(text));
        AssertClean(_log.Open(text, new LogHints { TimeRestarts = true }));
        Assert.Contains("line 3: the time", _log.Refusal(Plain(Enumerable.Reverse(Clean))));
    }

    [Theory]
    [InlineData(360, null, 0)]
    [InlineData(1080, null, 0)]
    [InlineData(360, true, -15)]
    public void A_long_gap_counts_no_charge_unless_a_flag_says_that_the_current_flowed(double from, bool? holds, double extraAh)
    {
        var log = _log.Open(Plain(Clean.Select(r => r.TimeS >= from ? r with { TimeS = r.TimeS + 36_000 } : r)), new LogHints { HoldsOverGaps = holds });
        Assert.Equal(NetAh(Clean) + extraAh, NetAh(log.Rows), 0.002);
        Assert.Equal(Clean.Length, log.OwnRows.Count());
    }

    [Theory]
    [InlineData(12, 12)]
    [InlineData(1, 0)]
    public void A_steps_own_time_places_its_start_between_two_rows(double stepSeconds, double counted)
    {
        var log = _log.Open(Text("Test Time,Step Time,Current,Voltage", r => $"{r.TimeS},{(r.TimeS == 360 ? stepSeconds : 99)},{r.CurrentA},{r.VoltageV}", Clean[..11]));
        Assert.Equal(-1.5 * counted / 3600, NetAh(log.Rows), 1e-6);
    }

    [Fact]
    public void Flags_read_a_log_with_no_header()
    {
        var text = Text("", r => $"{r.TemperatureC * 1.8 + 32},{r.VoltageV},{r.CurrentA},{r.TimeS / 60}");
        Assert.Contains("--time-column", _log.Refusal(text));
        AssertClean(_log.Open(text, new LogHints
        {
            Columns = new Dictionary<Quantity, string> { [Quantity.Time] = "4", [Quantity.Current] = "3", [Quantity.Voltage] = "2", [Quantity.Temperature] = "1" },
            Units = new Dictionary<Quantity, Unit> { [Quantity.Time] = Unit.Named("min"), [Quantity.Temperature] = Unit.Named("F") },
        }));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("time,current,voltage\n", "line 1: there are no rows of numbers")]
    [InlineData("time,current,voltage\n0,0,high\n", "voltage is \"high\"; expected a number")]
    [InlineData("time,Ah,voltage\n0,0,4\n", "line 1: no column is a current, among time, Ah, voltage. Name it with --current-column.")]
    [InlineData("time,Left Current,Right Current,voltage\n0,0,1,4\n", "could each be the current")]
    [InlineData("time,current,voltage,temp\n0,0,4,77\n", "Give --temperature-unit")]
    [InlineData("time,current,voltage\n0,0,4,1\n1,0,4,1\n", "line 2: it has more cells than the header")]
    [InlineData("time,current,voltage\n12:30,0,4\n", "line 2: the time \"12:30\"")]
    [InlineData("time,current,voltage,note\n0,0,4,\"ok\n1,0,4,\n2,0,4,\n", "line 2: a quote is opened and not closed")]
    [InlineData("time,current,voltage\n0,0,48\n", "Check --series")]
    public void What_cannot_be_read_is_refused_with_its_cause(string text, string message) => Assert.Contains(message, _log.Refusal(text));

    [Fact]
    public void A_file_past_a_limit_is_refused()
    {
        Assert.Contains("line 2: expected a line of at most", _log.Refusal("a\n" + new string('x', 2_000_000)));
        Assert.Contains("at most 4096 columns", _log.Refusal(new string(',', 5000)));

        var endless = Packed(Plain() + string.Concat(Enumerable.Repeat($"{new string('x', 999)}\n", 20_000)));
        Assert.Contains("300 times its packed size", Assert.Throws<BadInputException>(() => _log.Open(endless)).Message);
    }

    [Fact]
    public void A_gzip_file_that_is_cut_short_is_refused() =>
        Assert.Contains("cut short", Assert.Throws<BadInputException>(() => _log.Open(Packed(Plain())[..^100])).Message);

    [SkippableFact]
    public void Each_laboratory_log_is_read_as_it_is_and_its_mirror_image_the_other_way_round()
    {
        foreach (var set in new[] { Benchmarks.DataSet.Panasonic, Benchmarks.DataSet.Lg, Benchmarks.DataSet.A123 })
        {
            foreach (var lab in set.Read(Repository.Shared("cells")))
            {
                File.WriteAllText(_log.Path, Plain(lab.Rows.Select(r => r with { CurrentA = -r.CurrentA })));
                foreach (var path in new[] { Repository.Shared($"cells/{set.Folder}/{lab.Name}.csv"), _log.Path })
                    Assert.True(Math.Abs(NetAh(lab.Rows) - NetAh(new LogFile(path, set.Cell).Rows.ToList())) < 1e-6, $"{set.Folder} {lab.Name} {path}");
            }
        }
    }

    private static byte[] Packed(string text)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return packed.ToArray();
    }
}
