namespace GaugeActors;

/// <summary>The configuration can't be used.</summary>
public sealed class GaugeConfigurationException : Exception
{
    internal GaugeConfigurationException(IReadOnlyList<string> mistakes)
        : base(string.Join(Environment.NewLine, mistakes)) => Mistakes = mistakes;

    /// <summary>Every mistake, each with its path and what was expected.</summary>
    public IReadOnlyList<string> Mistakes { get; }
}
