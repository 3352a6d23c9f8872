using System.ComponentModel.DataAnnotations;
using GaugeActors.Gauging;

namespace GaugeActors.Tests.Gauging;

public class BadInputTests
{
    private readonly GaugeRun _run = new();

    [Fact]
    public void A_sample_that_would_spoil_the_state_is_refused_by_the_name_of_its_member()
    {
        (string Name, Sample Sample)[] samples =
        [
            ("Elapsed", new() { Elapsed = Seconds(-1) }),
            ("ChargedAh", new() { ChargedAh = double.NaN }),
            ("DischargedAh", new() { DischargedAh = -0.1 }),
            ("ResolutionAh", new() { ResolutionAh = -1 }),
            ("UncountedAh", new() { UncountedAh = double.PositiveInfinity }),
            ("CurrentA", new() { CurrentA = double.NaN }),
            ("VoltageV", new() { VoltageV = double.NaN }),
            ("TemperatureC", new() { TemperatureC = double.NegativeInfinity }),
        ];
        foreach (var (name, sample) in samples)
        {
            Assert.Throws<ArgumentOutOfRangeException>(name, () => _run.Gauge.Update(_run.State, sample));
            Assert.Throws<ArgumentOutOfRangeException>(name, () => _run.Gauge.Initialise(sample));
        }
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-1)]
    public void Every_other_task_refuses_an_impossible_number(double number)
    {
        Assert.Throws<ArgumentOutOfRangeException>("socPercent", () => _run.Gauge.SetCharge(_run.State, number));
        Assert.Throws<ArgumentOutOfRangeException>("hours", () => _run.Gauge.SelfDischarge(_run.State, number));
        Assert.Throws<ArgumentOutOfRangeException>("loadA", () => _run.Gauge.AtLoad(_run.State, number));
        Assert.Throws<ArgumentOutOfRangeException>("CapacityAh", () => _run.Gauge.Initialise(default, new SavedVariables { CapacityAh = number }));
    }

    [Fact]
    public void A_cell_that_is_empty_above_full_is_refused()
    {
        var cell = GaugeRun.Plain with { EmptyVoltage = 4.2, FullVoltage = 3 };
        Assert.Contains("EmptyVoltage", Assert.Throws<ValidationException>(() => new Gauge(cell)).Message);
        Assert.Throws<ValidationException>(() => new ProfileFitter(cell));
    }

    [Theory]
    [InlineData(20, double.NaN, "drive, row 2: expected a finite")]
    [InlineData(5, 4.1, "drive, row 2: the time goes back, from 10 to 5 s.")]
    public void The_fitter_names_a_bad_row(double seconds, double volts, string message) => Assert.StartsWith(
        message,
        Assert.Throws<FitException>(() => new ProfileFitter(GaugeRun.Plain).Add("drive", [new(10, -1, 4.1, 25), new(seconds, -1, volts, 25)])).Message);
}
