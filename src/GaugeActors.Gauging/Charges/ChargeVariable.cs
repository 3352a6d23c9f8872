namespace GaugeActors.Gauging.Charges;

/// <summary>What a charge is fitted for. The first seven belong to the pack and last from visit to visit. The numbers are stored.</summary>
internal enum ChargeVariable
{
    /// <summary>The stage of wear whose curve the pack has, as that stage's capacity.</summary>
    Stage = 0,

    /// <summary>How that changes from one visit to the next.</summary>
    Trend = 1,

    /// <summary>The logarithm of the pack's capacity over its stage's.</summary>
    Size = 2,

    /// <summary>The logarithm of its resistance over its stage's.</summary>
    Resistance = 3,

    /// <summary>What its voltage reads above the profile's, as shown by the charger's constant voltage.</summary>
    OffsetV = 4,

    /// <summary>What the taper adds to <see cref="Resistance"/>. Specimens differ most there, and this keeps that out of the capacity.</summary>
    TaperResistance = 5,

    /// <summary>How its curve leans, from full to empty, at 1C.</summary>
    TiltV = 6,

    /// <summary>The charge missing from full at the first point, as a share of design capacity.</summary>
    StartDepth = 7,

    /// <summary>What this charge adds to <see cref="Resistance"/>, by its contacts, temperature and current.</summary>
    VisitResistance = 8,

    /// <summary>How far the polarisation at the first point was short of what was assumed, as a share of a steady charge's.</summary>
    Unsettled = 9,
}
