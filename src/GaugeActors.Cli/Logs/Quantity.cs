namespace GaugeActors.Cli.Logs;

/// <summary>What a column can mean. The names are those of the flags.</summary>
internal enum Quantity
{
    Time,
    Current,
    Voltage,
    Temperature,
    State,
}

/// <summary>A unit, and how it becomes seconds, amperes, volts or °C.</summary>
internal sealed record Unit(Quantity Quantity, string Name, double Scale, double Offset, string[] Spellings)
{
    public static IReadOnlyList<Unit> All { get; } =
    [
        Of(Quantity.Time, "s", 1, "s sec sek secs second seconds"),
        Of(Quantity.Time, "ms", 1e-3, "ms msec millis millisecond milliseconds"),
        Of(Quantity.Time, "us", 1e-6, "us usec microsecond microseconds"),
        Of(Quantity.Time, "min", 60, "min m mins minute minutes"),
        Of(Quantity.Time, "h", 3600, "h hr hrs hour hours"),
        Of(Quantity.Time, "d", 86_400, "d day days"),
        Of(Quantity.Current, "A", 1, "a amp amps ampere amperes"),
        Of(Quantity.Current, "mA", 1e-3, "ma mamp mamps milliamp milliamps milliampere"),
        Of(Quantity.Current, "uA", 1e-6, "ua microamp microamps microampere"),
        Of(Quantity.Current, "kA", 1e3, "ka"),
        Of(Quantity.Voltage, "V", 1, "v volt volts"),
        Of(Quantity.Voltage, "mV", 1e-3, "mv mvolt mvolts millivolt millivolts"),
        Of(Quantity.Voltage, "uV", 1e-6, "uv microvolt microvolts"),
        Of(Quantity.Voltage, "kV", 1e3, "kv"),
        Of(Quantity.Temperature, "C", 1, "c degc gradc oc celsius degreec degreesc degreecelsius"),
        Of(Quantity.Temperature, "K", 1, "k degk kelvin", -273.15),
        Of(Quantity.Temperature, "F", 5 / 9.0, "f degf fahrenheit", -160 / 9.0),
        Of(Quantity.Temperature, "0.1K", 0.1, "01k 01degk", -273.15),
        Of(Quantity.Temperature, "0.1C", 0.1, "01c 01degc"),
    ];

    private static readonly Dictionary<string, Unit> BySpelling =
        All.SelectMany(unit => unit.Spellings.Select(spelling => (spelling, unit))).ToDictionary(StringComparer.OrdinalIgnoreCase);

    public static Unit Named(string name) => All.First(unit => unit.Name == name);

    /// <summary>Only letters and digits count, so a degree sign may be mangled in any way.</summary>
    public static Unit? Find(string text) => BySpelling.GetValueOrDefault(string.Concat(text.Where(char.IsAsciiLetterOrDigit)));

    // Rounded, so that the same value gives the same number in any unit.
    public double Convert(double value) => Scale == 1 && Offset == 0 ? value : Math.Round(value * Scale + Offset, Quantity == Quantity.Current ? 12 : 9);

    private static Unit Of(Quantity quantity, string name, double scale, string spellings, double offset = 0) => new(quantity, name, scale, offset, spellings.Split(' '));
}
