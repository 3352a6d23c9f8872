using System.Text;
using GaugeActors.Configuration;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Logs;

/// <summary>Configurations and profiles are read as people save them.</summary>
public sealed class SavedSettingsTests : IDisposable
{
    private const string Station = """
        # Zelle für 25 °C
        gauge-actors {
          cells { mine { profile = ["mine.json"], capacity-ah = 2.0 } }
          buses { left { kind = I2C, number = 1 } }
          bays {
            B1 { bus = left, mux { address = 0X7A, channel = 0 }, chip = BQ27421, cell = mine }
            B2 { bus = left, mux { address = 112, channel = 1 }, chip = Bq27441, cell = mine }
          }
        }
        """;

    private static readonly string Profile = CellProfile.Shipped("a123-lfp")!.ToJson();

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\r")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("latin1", false, "\r\n")]
    public void Any_encoding_line_end_letter_case_and_radix_is_read(string name, bool hasMark, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(name);
        foreach (var (file, text) in new[] { ("station.conf", Station.Replace("0X7A", "0X70")), ("mine.json", Profile) })
            File.WriteAllBytes(_folder[file], [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.ReplaceLineEndings(lineEnd))]);

        var options = ConfigFile.Options(_folder["station.conf"]);
        Assert.Equal([0x70, 0x70], options.Bays.Values.Select(bay => bay.Mux!.Address));
        Assert.Equal(["bq27421", "bq27441"], options.Bays.Values.Select(bay => options.FindChip(bay.Chip)!.Name));
        Assert.Equal(CellProfile.Parse(Profile).Cell.FullVoltage, options.Cells["mine"].FullVoltage);
    }

    [Fact]
    public void Every_mistake_in_a_file_and_its_profile_is_listed_at_once_with_suggestions()
    {
        _folder.Write("mine.json", Profile.Replace("\"qmaxAh\"", "\"qmaxAH_\"").Replace("\"hysteresisV\"", "\"histeresisV\""));
        var message = Refusal(Station.Replace("number", "numbr").Replace("Bq27441", "bq27414"));
        foreach (var meant in new[] { "qmaxAh", "hysteresisV", "number", "bq274" })
            Assert.Contains($"Did you mean \"{meant}", message);
        Assert.Contains("bays.B1.mux.address", message);
    }

    [Fact]
    public void A_section_may_build_on_another()
    {
        var options = ConfigFile.Options(_folder.Write("station.conf", """
            gauge-actors.cells {
              a { profile = generic-nmc, capacity-ah = 2 }
              b = ${gauge-actors.cells.a}, c = ${gauge-actors.cells.b}
            }
            """));
        Assert.Equal(2, options.Cells["c"].CapacityAh);
    }

    [Theory]
    [InlineData("gauge-actors {\n cells.a { profile = [a, b }\n}", "line 2: found } while a [ is open")]
    [InlineData("gauge-actors.cells.a.profile = [\nC:/cells/a.json]", "line 2: found : in a list")]
    [InlineData("gauge-actors.journal.folder = data\\packs", "line 1: a value with \\ in it needs quotes")]
    [InlineData("gauge-actors {\n timers {\n}", "line 1: this { is never closed")]
    [InlineData("gauge-actors { }\n}", "line 2: this } closes nothing")]
    [InlineData("gauge-actors.journal.folder = “data”", "line 1: found a curly quote")]
    [InlineData("gauge-actors.journal.folder = \"data", "line 1: a quote is not closed")]
    [InlineData("gauge-actors.cells { a = ${gauge-actors.cells.b}, b = ${gauge-actors.cells.a} }", "leads back to itself")]
    [InlineData("gauge-actor { }", "Did you mean \"gauge-actors\"?")]
    public void A_slip_in_the_syntax_is_refused_with_its_place(string text, string message) => Assert.Contains(message, Refusal(text));

    private string Refusal(string text) => Assert.Throws<GaugeConfigurationException>(() => ConfigFile.Options(_folder.Write("station.conf", text))).Message;
}
