using System.Text;
using GaugeActors.Cli;
using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.ImpedanceTrack;
using GaugeActors.Devices.Monitors;
using GaugeActors.Gauging;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Logs;

/// <summary>A good file, damaged at random, is read into believable values or refused in our own words. Nothing else happens.</summary>
public class ParserPropertyTests
{
    private static readonly string[] Splinters =
        ["", ",", ";", "\t", "\"", "\n", "\r", "\0", "-", ".", ":", "/", "{", "}", "[", "]", "=", "$", "${x}", "\\", "1e999", "NaN", "null", "99999999999999999999", "-0", "é", "\uD83D\uDD0B", "0x", "#"];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Logs(int form)
    {
        using var log = new SampleLog();
        var good = form == 0 ? SampleLog.Plain(SampleLog.Clean[..20]) : SampleLog.Text(
            "Title\nDate;Step Time;State;I;U;T\n;;;[mA];[V];[K]", r => $"{SampleLog.Start.AddSeconds(r.TimeS):dd.MM.yyyy HH:mm:ss};0:00:36;D;{-1000 * r.CurrentA};{r.VoltageV};300", SampleLog.Clean[..20]);
        Check<BadInputException>(good, 700, text =>
        {
            var rows = log.Open(text).Rows.ToList();
            Assert.All(rows, row => Assert.True(double.IsFinite(row.TimeS + row.CurrentA + row.VoltageV) && row.TemperatureC is >= -60 and <= 150));
            Assert.Equal(rows.OrderBy(row => row.TimeS), rows);
        });
    }

    [Fact]
    public void Profiles() => Check<FormatException>(CellProfile.Shipped("generic-lfp")!.ToJson(), 700, text =>
    {
        var estimate = new Gauge(CellProfile.Parse(text).Cell).Initialise(new Sample { VoltageV = 3.3, CurrentA = 0 }).State.Estimate!;
        Assert.InRange(estimate.SocPercent, 0, 100);
    });

    [Fact]
    public void FlashStreams() => Check<FormatException>("; golden\nW: AA 3E 52 00\nX: 10\nC: AA 60 2D\nR: AA 00 2\nW: 16 00 0F\n", 3000, text => FlashStream.Parse(text));

    [Fact]
    public void Configurations()
    {
        using var folder = new TempFolder();
        const string Good = """
            gauge-actors {
              cells.a { profile = [generic-nmc, "generic-lfp"], capacity-ah = 2 }
              cells.b = ${gauge-actors.cells.a}
              buses.left { kind = i2c, number = 1 } # the board's own
              bays.B1 { bus = left, mux { address = 0x70, channel = 0 }, chip = bq27421, cell = b }
              timers.update = 60s
            }
            """;
        Check<GaugeConfigurationException>(Good, 2000, text => ConfigFile.Options(folder.Write("station.conf", text)));
    }

    [Fact]
    public void Pack_memories()
    {
        var good = Convert.FromHexString(File.ReadAllText(Repository.File("tests/formats/1/pack-memory.hex")).Trim());
        var bay = new DriverContext(null!, SimulatedRig.DefaultCell) { SenseMilliohms = 20 };
        for (var seed = 0; seed < 5000; seed++)
        {
            var (random, image) = (new Random(seed), good.ToArray());
            byte[] design = [0xD0, 0x07, 0x9A, 0x19, 0x5E, 0x00, 0xB8, 0x0B, 0x64, 0x00, 5, 2];
            design.CopyTo(image, 0x3A);
            for (var harm = random.Next(1, 8); harm > 0; harm--)
                image[random.Next(2) == 0 ? random.Next(0x10) : random.Next(0x20, 0x46)] = (byte)random.Next(256);

            var memory = MemoryLayout.Read(image, new Counters { Charge = random.Next(65_536) }, MonitorChip.Bq2019, bay);
            var state = new Gauge(memory.Design?.Over(bay.Cell) ?? bay.Cell).Initialise(new Sample { VoltageV = 3.7 }, memory.Variables).State;
            Assert.InRange(state.Estimate!.SocPercent, 0, 100);
        }
    }

    private static void Check<TRefusal>(string good, int cases, Action<string> read)
        where TRefusal : Exception
    {
        var refused = 0;
        for (var seed = 0; seed < cases; seed++)
        {
            var (random, text) = (new Random(seed), new StringBuilder(good));
            for (var harm = random.Next(1, 5); harm > 0; harm--)
            {
                var at = random.Next(random.Next(2) == 0 ? Math.Min(400, text.Length) : text.Length);
                text.Remove(at, Math.Min(text.Length - at - 1, random.Next(4) == 0 ? random.Next(40) : random.Next(2))).Insert(at, Splinters[random.Next(Splinters.Length)]);
            }

            var error = Record.Exception(() => read(Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text.ToString()))));
            Assert.True(error is null or TRefusal, $"Seed {seed}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, cases - 1);
    }
}
