using System.Text.RegularExpressions;

namespace GaugeActors.Cli.Logs;

/// <summary>A column's name, split into words and a unit, and scored for each quantity that it might mean.</summary>
internal sealed partial class ColumnName
{
    private const int LongestName = 120, Surroundings = -6;

    // Each word's score for each quantity. A column needs one word that scores 10 or more; an unknown word scores -2.
    private static readonly Dictionary<Quantity, Dictionary<string, int>> Scores = new()
    {
        [Quantity.Time] = Scored(
            (10, "time zeit temps tiempo t 时间"), (9, "duration dauer"), (7, "date timestamp datum 日期 绝对时间"), (16, "elapsed 总时间 测试时间"), (12, "test"), (4, "step 工步时间 相对时间"),
            (6, "total run prog program programm gesamt experiment cumulative accumulated"), (-3, "stamp unix epoch absolute abs real dpt system sys utc clock"), (0, "and"), (-6, "set relative cycle cyc schritt")),
        [Quantity.Current] = Scored(
            (10, "current strom courant corriente 电流"), (9, "curr cur i ibat ibatt icell ipack"), (1, "measured meas actual cell battery batt bat pack instant"), (-1, "avg average mean")),
        [Quantity.Voltage] = Scored(
            (10, "voltage potential spannung tension voltaje ecell 电压"), (9, "volt vol u v ewe vbat vbatt ubat ubatt vcell ucell vpack vbus"),
            (1, "ece measured meas actual battery batt bat pack terminal total"), (-1, "cell avg average"), (-4, "aux")),
        [Quantity.Temperature] = Scored(
            (10, "temperature temp temperatur temperatura thermocouple t tc ts tcell tbat tbatt ntc 温度"), (3, "cell surface surf skin battery batt bat pack can"), (0, "aux measured meas log avg"),
            (Surroundings, "chamber ambient amb tamb environment env tenv ev oven air room kammer circuit board fet internal int die")),
        [Quantity.State] = Scored((10, "state status mode md command type name zustand 状态 工步类型"), (0, "step")),
    };

    // These make a column a setting, a statistic or a slope, whatever else it says.
    private static readonly HashSet<string> Never =
        [.. "setpoint target limit max maximum minimum control range cutoff cut delta dv di dt dq end start onset oneset initial final standby empty full row remaining density counter ocv".Split(' ')];

    private static readonly HashSet<string> Vocabulary = [.. Scores.Values.SelectMany(words => words.Keys), .. Never, .. Unit.All.SelectMany(unit => unit.Spellings)];

    // All that the name of one cell's voltage may say besides its number.
    private static readonly HashSet<string> CellWords = [.. "cell cells vcell ucell ecell cellv cellvol cel zelle zellspannung cellule celda 单体 单体电压 电芯 电芯电压".Split(' ')];
    private static readonly HashSet<string> OtherCellWords = [.. "c cv vc voltc voltages group block bms b bat batt battery pack module mod m s no nr ch channel aux".Split(' ')];

    private readonly List<string> _words = [];
    private readonly bool _hasOtherUnit;

    /// <param name="index">Its column, from 0.</param>
    /// <param name="text">The header's cell.</param>
    /// <param name="unitText">The cell below it, if that row holds units.</param>
    public ColumnName(int index, string text, string unitText = "")
    {
        (Index, Text) = (index, text.Trim());
        var plain = text.Length > LongestName || text == Unnamed(index) ? "" : Plain(text);
        var marks = MarkedUnit().Matches(plain);
        var marked = marks.LastOrDefault(mark => Unit.Find(mark.Value) is not null) ?? marks.LastOrDefault(mark => !mark.Value.StartsWith('/') && !IsRemark(mark.Value) && mark.Value.Any(char.IsLetter));
        var stated = Plain(unitText) is var below && below.Any(char.IsAsciiLetter) && (Unit.Find(below) is not null || !IsRemark(below)) ? below : marked?.Value ?? "";
        _words.AddRange(WordsOf(marked is null ? plain : plain.Replace(marked.Value, " ")));

        // A pattern such as h:min:s is no unit. What is left is one that we don't take, such as Ah.
        Unit = Unit.Find(stated);
        _hasOtherUnit = Unit is null && stated.Any(char.IsAsciiLetter) && !TimePattern().IsMatch(stated);
        if (_words.Count > 0 && Unit.Find(_words[^1]) is { } last && (Unit is null ? !_hasOtherUnit : last == Unit) && (_words.Count > 1 || _words[0].Length > 1 || _words[0] == "v"))
        {
            Unit = last;
            _words.RemoveAt(_words.Count - 1);
        }
    }

    public int Index { get; }

    public string Text { get; }

    public Unit? Unit { get; }

    /// <summary>Its unit is only that of a cell below it.</summary>
    public bool HasUnitFromCells { get; init; }

    public IReadOnlyList<string> Words => _words;

    /// <summary>What it shares with names that differ only in their numbers; null if it has no number.</summary>
    public string? Family => _words.Exists(IsDigits) ? string.Join(' ', _words.Select(word => IsDigits(word) ? "#" : word)) : null;

    /// <summary>Its numbers, written so that names of one family sort by them.</summary>
    public string Numbers => string.Concat(_words.Where(IsDigits).Select(word => word.PadLeft(9, '0')));

    public bool SaysCell => _words.Exists(CellWords.Contains);

    /// <summary>It could be the voltage of one of a pack's cells, as "Cell 3 (mV)" and "V3" could.</summary>
    public bool CouldBeCellVoltage => Family is not null && !_hasOtherUnit && (Unit?.Quantity ?? Quantity.Voltage) == Quantity.Voltage
        && _words.TrueForAll(word => IsDigits(word) || CellWords.Contains(word) || OtherCellWords.Contains(word) || NamesVoltage(word) || Unit.Find(word)?.Quantity == Quantity.Voltage || (word != "total" && SaysCell && Unit is not null && !Vocabulary.Contains(word)))
        && (Unit is not null || SaysCell || _words.Exists(word => NamesVoltage(word) || word is "c" or "cv" or "vc" or "voltc" or "voltages" or "mv"));

    /// <summary>It counts from the start of each step, not of the test.</summary>
    public bool IsStepTime => Score(Quantity.Time) is not null && _words.Any(word => word is "step" or "schritt" or "relative" or "工步时间" or "相对时间") && (Unit is not null || _words.Count > 1 || _words[0] != "step");

    /// <summary>It is called just "time", which on a Neware cycler is the step's.</summary>
    public bool IsBareTime => _words is ["time" or "时间"];

    /// <summary>It is the temperature of a chamber or a circuit, not of the cell.</summary>
    public bool IsOfSurroundings => _words.Exists(word => Scores[Quantity.Temperature].GetValueOrDefault(word) == Surroundings);

    /// <summary>What a column is called in a log with no header.</summary>
    public static string Unnamed(int index) => FormattableString.Invariant($"#{index + 1}");

    /// <summary>How well it names a quantity; null if it can't be that.</summary>
    public int? Score(Quantity quantity)
    {
        if (_hasOtherUnit || (Unit?.Quantity ?? quantity) != quantity || _words.Exists(word => Never.Contains(word) || word == "min" || (word == "set" && quantity != Quantity.Time)))
            return null;

        // "Test" and "Step" name a time only with a unit or another word for it; a lone T is a time unless its unit says otherwise.
        var worth = Scores[quantity];
        bool Names(string word) => word switch
        {
            "test" or "step" => quantity == Quantity.Time && Unit is not null,
            "t" => worth.ContainsKey(word) && (Unit is not null || quantity == (Text == "t" ? Quantity.Time : Quantity.Temperature)),
            _ => worth.GetValueOrDefault(word) >= 7 || (quantity == Quantity.Time && word is "工步时间" or "相对时间"),
        };
        var named = _words.Find(word => Names(word) && word is not ("time" or "t")) ?? _words.Find(Names);

        // A unit alone names a column, but an hour also ends "Amp-hr" and "W.h".
        if (named is null && (Unit is null || (quantity == Quantity.Time && !_words.TrueForAll(worth.ContainsKey))))
            return null;

        var others = _words.Where(word => word != named).Sum(word => word switch
        {
            "test" => 6,
            "step" => quantity == Quantity.State ? 0 : -6,
            _ when char.IsAsciiDigit(word[0]) => word.TrimStart('0') is "" or "1" ? -2 : -3,
            _ => worth.TryGetValue(word, out var value) ? value >= 7 ? 0 : value : -2,
        });
        var score = (named is null ? _words.Count == 0 ? 10 : 3 : worth[named]) + others + (Unit is null ? 0 : 1);
        return score > 0 ? score : null;
    }

    private static bool IsDigits(string word) => char.IsAsciiDigit(word[0]);

    private static bool NamesVoltage(string word) => Scores[Quantity.Voltage].GetValueOrDefault(word) >= 7;

    private static string Plain(string text) => string.Concat(text.Trim().Select(letter => letter switch
    {
        >= '！' and <= '～' => $"{(char)(letter - '！' + '!')}",
        'µ' or 'μ' => "u",
        '℃' => " c",
        '℉' => " f",
        'é' or 'É' => "e",
        'ó' => "o",

        // BioLogic writes an average as <I>, and an amplitude as |I|.
        '<' => " avg ",
        '|' => " amplitude ",
        _ => $"{letter}",
    })).ToLowerInvariant();

    private static IEnumerable<string> WordsOf(string plain) =>
        Pieces().Matches(plain).SelectMany(piece => Split(piece.Value) ?? [piece.Value]).Where(word => word is not ("in" or "deg"));

    // Brackets may hold no unit but a remark, such as (Chamber) or [T1].
    private static bool IsRemark(string plain) => WordsOf(plain).All(word =>
        char.IsAsciiDigit(word[0]) || word is "ch" or "channel" || (Unit.Find(word) is null && Scores.Values.Any(words => words.ContainsKey(word))));

    // Words that are run together, in any letter case. A single letter can only end them, or "status" would be six.
    private static List<string>? Split(string piece, int depth = 0)
    {
        if (Vocabulary.Contains(piece))
            return [piece];
        for (var length = piece.Length - 1; length >= 2 && depth < 3; length--)
        {
            if (Vocabulary.Contains(piece[..length]) && (length >= 3 || piece.Length - length >= 4) && Split(piece[length..], depth + 1) is { } rest)
                return [piece[..length], .. rest];
        }

        return null;
    }

    private static Dictionary<string, int> Scored(params (int Scores, string Words)[] groups) =>
        groups.SelectMany(group => group.Words.Split(' ').Select(word => (word, group.Scores))).ToDictionary();

    [GeneratedRegex(@"\([^()]*\)|\[[^\[\]]*\]|/[^/()\[\]]*$")]
    private static partial Regex MarkedUnit();

    [GeneratedRegex(@":|yy|hh|\bss\b")]
    private static partial Regex TimePattern();

    [GeneratedRegex(@"[a-z]+|[0-9]+|\p{IsCJKUnifiedIdeographs}+")]
    private static partial Regex Pieces();
}
