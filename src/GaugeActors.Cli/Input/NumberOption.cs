using System.CommandLine;
using System.Globalization;

namespace GaugeActors.Cli;

/// <summary>An option whose value is a number within a range, written with a decimal point.</summary>
internal sealed class NumberOption : Option<double?>
{
    public NumberOption(string name, string unit, string description, double least, double most, bool whole = false)
        : base(name)
    {
        (HelpName, Description) = (unit, description);
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                && value >= least && value <= most && (!whole || double.IsInteger(value)))
            {
                return value;
            }

            result.AddError(FormattableString.Invariant(
                $"{name}: expected a {(whole ? "whole " : "")}number from {least:0.##########} to {most:0.######}, found \"{text}\"."));
            return null;
        };
    }
}
