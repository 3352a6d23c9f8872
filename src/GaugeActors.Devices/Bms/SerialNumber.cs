namespace GaugeActors.Devices.Bms;

/// <summary>Tells a pack's serial number from what a factory leaves in that field.</summary>
internal static class SerialNumber
{
    private const int Shortest = 3;

    private static readonly string[] CountingUp = ["01234567890123456789", "12345678901234567890", "0123456789ABCDEF", "123456789ABCDEF0"];
    private static readonly string[] FactoryWords = ["UNKNOWN", "DEFAULT", "NONE", "N/A", "INPUT", "USERDA", "SERIAL", "FILLED", "NOT AVAILABLE", "NOT SPECIFIED"];

    /// <summary>The number without its padding; null if it can't be an identity.</summary>
    public static string? Of(string? text)
    {
        var serial = text?.Trim(' ', '\0', '\t', '\u00FF') ?? "";
        var marks = string.Concat(serial.Where(char.IsAsciiLetterOrDigit)).ToUpperInvariant();
        var isFactoryText = marks.Distinct().Count() == 1
            || Array.Exists(CountingUp, digits => digits.StartsWith(marks, StringComparison.Ordinal))
            || Array.Exists(FactoryWords, word => serial.Contains(word, StringComparison.OrdinalIgnoreCase));
        return marks.Length < Shortest || isFactoryText || serial.Any(mark => mark is < ' ' or > '~') ? null : serial;
    }
}
