using System.Globalization;
using GaugeActors.Devices.Bms;

namespace GaugeActors.Devices.Modbus;

/// <summary>The registers of one reading, and what a map makes of them. A field that was not read is null.</summary>
internal sealed class RegisterValues(RegisterMap map)
{
    // Beyond these, the map or the answer is wrong. A "cell" may be a block of 12 V.
    private const double MostA = 10_000, MostV = 2000, MostCellV = 20, MostAh = 1e6, MostPercent = 200, LeastC = -100, MostC = 250;

    private readonly Dictionary<(RegisterTable Table, int Register), ushort> _words = [];

    public bool IsEmpty => _words.Count == 0;

    public void Add(RegisterBlock block, ushort[] words)
    {
        foreach (var (index, word) in words.Index())
            _words[(block.Table, block.First + index)] = word;
    }

    /// <summary>The number of an array's items.</summary>
    public int Count(ArrayField field) => field.CountRegister is not { } register ? field.Count
        : Word(field, register) is not { } count ? 0
        : count <= field.Count ? count
        : throw new GlitchException($"Register {register} gives a count of {count}, but the map allows {field.Count}.");

    /// <exception cref="GlitchException">A value is one that no pack could have.</exception>
    public BmsValues Decode()
    {
        var (cells, temperatures, meanings) = (Numbers(map.CellVoltagesV, 0, MostCellV), Numbers(map.TemperaturesC, LeastC, MostC), Meanings());
        var reading = new Reading
        {
            CurrentA = Number(map.CurrentA, -MostA, MostA),
            VoltageV = Number(map.VoltageV, -1, MostV),
            TemperatureC = temperatures?.OfType<double>().Max(),
            TemperaturesC = temperatures?.OfType<double>().ToArray(),

            // A cell that is missing between two others is dead or has lost its wire, and keeps its place.
            CellVoltagesV = cells?.Select(cell => cell ?? 0).ToArray(),
            Alarms = meanings?.Where(meaning => meaning != BitMeaning.StopCharge).Select(meaning => (Alarm)meaning).ToArray(),
            IsChargeSwitchOn = Bit(map.ChargeSwitch),
            IsDischargeSwitchOn = Bit(map.DischargeSwitch),
            RequestedCurrentA = meanings?.Contains(BitMeaning.StopCharge) == true ? 0 : Number(map.RequestedCurrentA, 0, double.MaxValue),
            RequestedVoltageV = Number(map.RequestedVoltageV, 0, double.MaxValue),
        };
        return new BmsValues(reading)
        {
            SocPercent = Percent(map.SocPercent),
            HealthPercent = Percent(map.HealthPercent),
            RemainingAh = Number(map.RemainingAh, -MostAh, MostAh),
            FullAh = Number(map.FullAh, 0, MostAh),
            DesignAh = Number(map.DesignAh, 0, MostAh),
            Cycles = (int?)Number(map.Cycles, 0, int.MaxValue),
            Series = cells?.Count,
            Serial = SerialNumber.Of(Text(map.Serial)) ?? SerialNumber.Of(Text(map.BoardSerial)),
            Maker = Text(map.Maker),
            Model = Text(map.Model),
        };
    }

    private ushort? Word(RegisterField field, int register) => _words.TryGetValue((field.Table ?? map.Table, register), out var word) ? word : null;

    private ushort[]? Words(RegisterField field, int first, int count) =>
        Enumerable.Range(first, count).Select(register => Word(field, register)).OfType<ushort>().ToArray() is var words && words.Length == count ? words : null;

    private double? Percent(NumberField? field) => Number(field, 0, MostPercent) is { } percent ? Math.Min(percent, 100) : null;

    private double? Number(NumberField? field, double least, double most, int item = 0)
    {
        var register = field?.Register + item * field?.Width ?? 0;
        if (field is null || Words(field, register, field.Width) is not { } words)
            return null;

        var value = RegisterNumbers.Decode(field, map.WordOrder, words);
        return value is null || (value >= least && value <= most) ? value
            : throw new GlitchException(FormattableString.Invariant($"Register {register} gives {value:G6}, which no pack could. Check its type, scale and word order in the map."));
    }

    // Places that are absent at the end are not fitted.
    private List<double?>? Numbers(ArrayField? field, double least, double most)
    {
        List<double?> items = field is null ? [] : [.. Enumerable.Range(0, Count(field)).Select(item => Number(field, least, most, item))];
        return items.FindLastIndex(item => item is not null) is var last and >= 0 ? items[..(last + 1)] : null;
    }

    private bool? Bit(BitField? field) => field is not null && Word(field, field.Register) is { } word ? ((word >> field.Bit) & 1) == 1 != field.Inverted : null;

    private BitMeaning[]? Meanings()
    {
        if (map.Alarms.Count == 0 || map.Alarms.Values.Any(field => Word(field, field.Register) is null))
            return null;

        var set = map.Alarms.Values.SelectMany(field => field.Bits.Where(bit => ((Word(field, field.Register) >> int.Parse(bit.Key, CultureInfo.InvariantCulture)) & 1) == 1));
        return [.. set.Select(bit => bit.Value).Distinct().Order()];
    }

    private string? Text(TextField? field)
    {
        if (field is null || Words(field, field.Register, field.Count) is not { } words)
            return null;

        var bytes = words.SelectMany(word => field.SwapBytes ? new[] { word & 0xFF, word >> 8 } : [word >> 8, word & 0xFF]);
        var text = string.Concat(bytes.SkipWhile(code => code == 0).TakeWhile(code => code is not (0 or 0xFF)).Select(code => (char)code)).Trim();
        return text.Length > 0 && text.All(mark => mark is >= ' ' and <= '~') ? text : null;
    }
}
