namespace GaugeActors.Devices;

/// <summary>A chip answered, but its reply was corrupt or implausible. The transaction is tried again, and then the bay restarts.</summary>
/// <param name="message">What was wrong, and at which register.</param>
public sealed class GlitchException(string message) : Exception(message);

/// <summary>The pack is gone, or another is in its place. This is no fault: the bay looks again.</summary>
/// <param name="message">What showed it.</param>
public sealed class PackGoneException(string message) : Exception(message);

/// <summary>The chip can't be used as it is configured. Trying again won't help.</summary>
/// <param name="message">The cause, and what would mend it.</param>
public sealed class ChipRefusedException(string message) : Exception(message);
