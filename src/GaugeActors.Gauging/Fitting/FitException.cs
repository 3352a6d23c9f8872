namespace GaugeActors.Gauging;

/// <summary>The logs can't give a profile. The message says why, and what would.</summary>
public sealed class FitException : Exception
{
    internal FitException(FormattableString message)
        : base(Figures.Text(message))
    {
    }
}
