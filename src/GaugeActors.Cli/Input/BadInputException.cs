namespace GaugeActors.Cli;

/// <summary>Something that the user gave can't be used. The message names the cause and the place; the exit status is 2.</summary>
internal sealed class BadInputException(FormattableString message) : Exception(Gauging.Figures.Text(message))
{
    /// <summary>No other way to read the input should be tried.</summary>
    public bool IsFinal { get; init; }
}
