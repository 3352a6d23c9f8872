using GaugeActors.Cli.Run;
using GaugeActors.Devices;
using Spectre.Console;

namespace GaugeActors.Tests.Dashboard;

public sealed class LiveTableTests
{
    [Fact]
    public void An_alarm_shows_in_its_row_and_below_the_table_even_for_a_bay_that_does_not_fit()
    {
        BayStatus[] bays = [.. Enumerable.Range(1, 30).Select(number => new BayStatus { Name = $"A{number}", Bus = "bus", Chip = "sbs" })];
        PackStatus[] packs =
        [
            new() { Id = "hot", Bay = "A1", Alarms = [Alarm.OverTemperature], Charging = new() { State = ChargerState.Alarm, Reason = "It is at 71 °C [red]." } },
            new() { Id = "fine", Bay = "A2" },
            new() { Id = "shorted", Bay = "A30", LastingAlarms = [Alarm.ShortCircuit] },
        ];
        using var screen = new StringWriter();
        var console = AnsiConsole.Create(new() { Ansi = AnsiSupport.No, Out = new AnsiConsoleOutput(screen), Enrichment = new() { UseDefaultEnrichers = false } });
        console.Profile.Width = 80;
        console.Write(new LiveTable().Draw(bays, packs, width: 80, height: 24));

        var text = screen.ToString();
        Assert.Matches("A1 .* ALARM", text);
        Assert.Matches("A2 .* resting", text);
        Assert.Contains("A1  over-temperature. It is at 71 °C [red].", text);
        Assert.Contains("A30  short-circuit (until released).", text);
        Assert.InRange(text.Count(letter => letter == '\n'), 1, 24);
    }
}
