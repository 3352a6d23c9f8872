using GaugeActors.Gauging;
using GaugeActors.Gauging.Fitting;
using GaugeActors.Gauging.Profiles;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Gauging;

public class ChargeLearningTests
{
    private static readonly Cell Design = SimulatedRig.DefaultCell with { LoadA = 1 };
    private static readonly Lazy<CellProfile> Aged = new(() => SimulatedLogs.Fit(Life()).Profile);

    [Fact]
    public void A_log_of_a_cell_ageing_gives_its_stages_of_wear_and_they_survive_the_file()
    {
        var curves = CellProfile.Parse(Aged.Value.ToJson()).MeasuredCharges!;

        Assert.Equal(Math.Pow(0.97, 11), curves.Stages[0].Capacity / curves.Newest.Capacity, 0.03);
        Assert.Equal(Math.Pow(1.03, 11), curves.Stages[0].ResistanceV / curves.Newest.ResistanceV, 0.15);
        Assert.Equal(Aged.Value.ToJson(), CellProfile.Parse(Aged.Value.ToJson()).ToJson());
    }

    [Fact]
    public void Lives_of_unlike_specimens_store_a_wider_spread()
    {
        Assert.Equal(SpecimenSpread.Least.SizeShare, WearFitter.Fit([.. ReadCycles(0, 1), .. ReadCycles(1, 1.01)])!.Spread.SizeShare);
        Assert.Equal(Math.Log(1.1) / Math.Sqrt(2), WearFitter.Fit([.. ReadCycles(0, 1), .. ReadCycles(1, 1.1)])!.Spread.SizeShare, 0.01);
    }

    [Theory]
    [InlineData("\"loadA\": ", "\"loadA\": -", "wear.loadA: expected a positive current")]
    [InlineData("\"milliohms\": ", "\"ohms\": ", "wear.stages[0].milliohms: is missing")]
    [InlineData("\"volts\": [", "\"volts\": [4, ", "wear.stages[0].volts: expected 54 numbers")]
    public void A_damaged_wear_section_is_refused_with_the_place(string text, string damage, string message)
    {
        var parts = Aged.Value.ToJson().Split("\"wear\"");

        Assert.Contains(message, Assert.Throws<FormatException>(() => CellProfile.Parse($"{parts[0]}\"wear\"{parts[1].Replace(text, damage)}")).Message);
    }

    [Theory]
    [InlineData(Arrival.AtRest, 1.0)]
    [InlineData(Arrival.AtRest, 0.6)]
    [InlineData(Arrival.AsTheChargerStarts, 1.0)]
    [InlineData(Arrival.WellIntoTheCharge, 1.0)]
    public void A_worn_pack_that_is_never_charged_past_80_percent_is_learned(Arrival arrival, double amps)
    {
        var visits = new Visits(capacity: 0.8, resistance: 1.25);
        for (var visit = 0; visit < 4; visit++)
            visits.Charge(arrival, amps, to: 0.8);

        Assert.Equal(visits.DeliverableAh, visits.Estimate.FullAh, 0.06);
        Assert.InRange(visits.Estimate.FullMarginAh!.Value, Math.Abs(visits.Estimate.FullAh - visits.DeliverableAh), 0.16);
        Assert.Equal(80, visits.Estimate.SocPercent, 3.0);
    }

    [Fact]
    public void A_resistive_pack_is_not_taken_for_a_small_one()
    {
        var visits = new Visits(capacity: 1, resistance: 1.4);
        for (var visit = 0; visit < 4; visit++)
            visits.Charge(Arrival.AtRest, 1, to: 1);

        Assert.Equal(100, visits.Estimate.CapacityHealthPercent, 4.0);
        Assert.InRange(visits.Estimate.ResistanceHealthPercent!.Value, 65, 85);
    }

    [Fact]
    public void The_time_to_full_of_a_worn_pack_holds_through_the_taper()
    {
        var visits = new Visits(capacity: 0.75, resistance: 1.4).Charge(Arrival.AtRest, 1, to: 1).Charge(Arrival.AtRest, 1, to: 1);
        var charging = visits.LastVisit.Where(state => state.Flow == Flow.Charging && state.CurrentA > Design.TaperCurrentA).ToList();

        Assert.All(charging.Index().Skip(10), step => Assert.Equal(30.0 * (charging.Count - step.Index), step.Item.Estimate!.SecondsToFull!.Value, 0.04 * 30 * charging.Count));
        var (early, ready) = (charging[20], charging.FindIndex(state => state.Estimate!.SocPercent >= 95));
        Assert.Equal(30.0 * (ready - 20), visits.Gauge.SecondsToCharge(early, 95, 1)!.Value, 0.05 * 30 * charging.Count);
    }

    [Fact]
    public void The_margin_grows_while_the_pack_is_away_and_the_capacity_stays()
    {
        var visits = new Visits(capacity: 0.9, resistance: 1.1).Charge(Arrival.AtRest, 1, to: 1);
        var later = new[] { 0, 1, 30, 365 }.Select(days => visits.Gauge.Away(visits.LastVisit[^1], TimeSpan.FromDays(days)).Estimate!).ToList();

        Assert.All(Enumerable.Range(1, 3), index => Assert.True(later[index].FullMarginAh > later[index - 1].FullMarginAh + 0.005));
        Assert.All(later, estimate => Assert.Equal(visits.Estimate.FullAh, estimate.FullAh));
    }

    [Fact]
    public void A_gap_in_the_middle_of_a_charge_begins_a_new_record()
    {
        var visits = new Visits(capacity: 0.9, resistance: 1.1).Charge(Arrival.AtRest, 1, to: 0.6);
        var before = visits.LastVisit[^1];
        var gap = new Sample { Elapsed = Minutes(1), ChargedAh = 1.0 / 60, UncountedAh = 0.02, CurrentA = 1, VoltageV = before.VoltageV + 0.008, TemperatureC = 25 };

        var after = visits.Gauge.Update(before, gap).State;

        Assert.Equal((true, false), (before.Model!.Charges!.IsFollowed, after.Model!.Charges!.IsFollowed));
        Assert.Equal(before.Estimate!.SocPercent + 1, after.Estimate!.SocPercent, 1.0);
    }

    [Fact]
    public void A_pack_that_was_given_other_cells_is_learned_afresh()
    {
        var visits = new Visits(capacity: 0.7, resistance: 1.4);
        for (var visit = 0; visit < 5; visit++)
            visits.Charge(Arrival.AtRest, 1, to: 1);

        (visits.Capacity, visits.Resistance) = (1, 1);

        Assert.Equal(100, visits.Charge(Arrival.AtRest, 1, to: 1).Estimate.CapacityHealthPercent, 5.0);
    }

    [Fact]
    public void A_generic_profile_claims_nothing_from_the_shape_of_a_charge()
    {
        var visits = new Visits(capacity: 0.8, resistance: 1.2, CellProfile.Shipped("generic-nmc")).Charge(Arrival.WellIntoTheCharge, 1, to: 0.8);

        Assert.InRange(visits.Estimate.FullMarginAh!.Value, Math.Abs(visits.Estimate.FullAh - visits.DeliverableAh), 0.6);
        Assert.Null(visits.LastVisit[^1].Model!.Charges!.Fit);
    }

    [Fact]
    public void Nor_does_its_capacity_creep_from_visit_to_visit()
    {
        var visits = new Visits(capacity: 0.8, resistance: 3, CellProfile.Shipped("generic-nmc"));
        var first = visits.Charge(Arrival.WellIntoTheCharge, 1, to: 1).Estimate.CapacityHealthPercent;

        for (var visit = 0; visit < 8; visit++)
            visits.Charge(Arrival.WellIntoTheCharge, 1, to: 1);

        Assert.Equal(first, visits.Estimate.CapacityHealthPercent, 1.0);
        Assert.Equal(100, first, 3.0);
    }

    [Fact]
    public void A_charging_pack_that_fits_no_profile_is_too_uncertain_to_hand_out()
    {
        var visits = new Visits(capacity: 0.8, resistance: 1.2, CellProfile.Shipped("generic-nmc")).Charge(Arrival.AtRest, 1, to: 0.6);
        var last = visits.LastVisit[^1];
        var misfit = last with { Model = last.Model! with { Verdict = last.Model.Verdict with { NoneFits = true, Misfit = 20 } } };
        var sample = new Sample { Elapsed = Minutes(1), ChargedAh = 1 / 60.0, CurrentA = 1, VoltageV = last.VoltageV + 0.004, TemperatureC = 25 };

        double MarginShare(GaugeState state) => visits.Gauge.Update(state, sample).State.Estimate!.DepthMarginAh / Design.CapacityAh;

        Assert.InRange(MarginShare(last), 0, 0.25);
        Assert.Equal(0.5, MarginShare(misfit), 6);
    }

    [Theory]
    [InlineData(0.04)]
    [InlineData(0.3)]
    public void Current_that_goes_on_flowing_into_a_full_pack_adds_no_capacity(double amps)
    {
        var visits = new Visits(capacity: 0.8, resistance: 1.25).Charge(Arrival.AtRest, 1, to: 1);
        var state = visits.LastVisit.First(state => state.CurrentA is > 0 and var now && now <= Math.Max(amps, 0.11));
        var fullAh = state.Estimate!.FullAh;
        for (var minute = 0; minute < 300; minute++)
            state = visits.Gauge.Update(state, new Sample { Elapsed = Minutes(1), ChargedAh = amps / 60, CurrentA = amps, VoltageV = 4.2, TemperatureC = 25 }).State;

        Assert.Equal(fullAh, state.Estimate!.FullAh, 0.04);
    }

    [Fact]
    public void A_charge_that_is_set_by_hand_during_a_charge_is_not_undone_at_the_next_fit()
    {
        var visits = new Visits(capacity: 1, resistance: 1).Charge(Arrival.AtRest, 1, to: 0.5);
        var (state, last) = (visits.Gauge.SetCharge(visits.LastVisit[^1], 40).State, visits.LastVisit[^1]);
        for (var minute = 1; minute <= 6; minute++)
            state = visits.Gauge.Update(state, new Sample { Elapsed = Minutes(1), ChargedAh = 1 / 60.0, CurrentA = 1, VoltageV = last.VoltageV + 0.004 * minute, TemperatureC = 25 }).State;

        Assert.InRange(state.Estimate!.SocPercent, 42, 51);
    }

    [Fact]
    public void New_cells_that_differ_in_size_are_not_taken_for_one_that_has_worn()
    {
        IEnumerable<Cycle> Cycles(int log, double size) => Enumerable.Repeat(ReadCycles(log, size)[0], 4);
        var curves = WearFitter.Fit([.. Cycles(0, 1), .. Cycles(1, 1.1)])!;

        Assert.False(curves.ShowWear);
        Assert.InRange(curves.Spread.SizeShare, 0.06, 0.08);
    }

    public enum Arrival
    {
        AtRest,
        AsTheChargerStarts,
        WellIntoTheCharge,
    }

    private static IReadOnlyList<Cycle> ReadCycles(int log, double size)
    {
        var reader = new CycleReader(log, Design);
        Life(size).ForEach(reader.Add);
        return reader.Finish();
    }

    // Twelve cycles, each of which takes 3 % of the capacity and adds 3 % to the resistance.
    private static List<LogRow> Life(double size = 1)
    {
        var clock = new VirtualClock();
        var (cell, rows) = (new ModelCell(clock, 2 * size, charge: 0.01), new List<LogRow>());
        void Log(Func<bool> goesOn)
        {
            do
            {
                clock.Advance(Seconds(30));
                cell.CatchUp();
                rows.Add(new LogRow(clock.Elapsed.TotalSeconds, cell.CurrentA, cell.VoltageV, 25));
            }
            while (goesOn());
        }

        for (var cycle = 0; cycle < 12; cycle++)
        {
            cell.StartCharge(1);
            Log(() => cell.CurrentA > 0);
            cell.Draw(1);
            Log(() => cell.VoltageV > Design.EmptyVoltage && cell.CurrentA < 0);
            cell.Fade(Math.Pow(0.97, cycle + 1), Math.Pow(1.03, cycle + 1));
        }

        return rows;
    }

    /// <summary>A pack that comes back a day later, a fifth full, each time.</summary>
    private sealed class Visits(double capacity, double resistance, CellProfile? profile = null)
    {
        public Gauge Gauge { get; } = new(Design with { Profiles = [profile ?? Aged.Value] });

        public double Capacity { get; set; } = capacity;

        public double Resistance { get; set; } = resistance;

        public List<GaugeState> LastVisit { get; private set; } = [];

        public Estimate Estimate => LastVisit[^1].Estimate!;

        public double DeliverableAh
        {
            get
            {
                var (clock, cell) = Make(charge: 0.993);
                cell.Draw(1);
                while (cell.VoltageV > Design.EmptyVoltage)
                    Pass(clock, cell, 10);
                return clock.Elapsed.TotalHours;
            }
        }

        public Visits Charge(Arrival arrival, double amps, double to)
        {
            var (clock, cell) = Make(arrival == Arrival.WellIntoTheCharge ? 0.02 : 0.2);
            if (arrival != Arrival.AtRest)
                cell.StartCharge(amps);
            Pass(clock, cell, arrival == Arrival.WellIntoTheCharge ? 1200 : 1);

            var first = new Sample { CurrentA = cell.CurrentA, VoltageV = cell.VoltageV, TemperatureC = 25 };
            LastVisit = [(LastVisit is [.., var last] ? Gauge.Update(Gauge.Forget(Gauge.Away(last, Hours(24))), first) : Gauge.Initialise(first)).State];
            cell.StartCharge(amps);
            do
            {
                var ah = Pass(clock, cell, 30);
                LastVisit.Add(Gauge.Update(LastVisit[^1], first with { Elapsed = Seconds(30), ChargedAh = ah, CurrentA = cell.CurrentA, VoltageV = cell.VoltageV }).State);
            }
            while (cell.Charge < to && cell.CurrentA > 0);
            return this;
        }

        private static double Pass(VirtualClock clock, ModelCell cell, double seconds)
        {
            var before = cell.DepthAh;
            clock.Advance(Seconds(seconds));
            cell.CatchUp();
            return Math.Max(0, before - cell.DepthAh);
        }

        private (VirtualClock, ModelCell) Make(double charge)
        {
            var clock = new VirtualClock();
            var cell = new ModelCell(clock, charge: charge);
            cell.Fade(Capacity, Resistance);
            return (clock, cell);
        }
    }
}
