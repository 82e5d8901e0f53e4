using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>The base station's array, as in TR 38.901 7.3. The default is one row of isotropic, vertical elements.</summary>
/// <remarks>Antennas are counted with the polarization fastest, then the row from the bottom up, and then the column.</remarks>
internal sealed record AntennaPanel
{
    public int Rows { get; init; } = 1;

    /// <summary>Null for as many as the antennas fill.</summary>
    public int? Columns { get; init; }

    /// <summary>1 or 2.</summary>
    public int Polarizations { get; init; } = 1;

    public ElementPattern Pattern { get; init; } = ElementPattern.Isotropic;

    /// <summary>Between columns and between rows, in wavelengths.</summary>
    public (double Horizontal, double Vertical) Spacing { get; init; } = (0.5, 0.5);

    public int AntennasInColumn => Rows * Polarizations;

    /// <summary>The field of an element along θ and φ, by polarization model 2: equations (7.3-4) and (7.3-5).</summary>
    /// <param name="element">Its number. In a crossed pair, the first is slanted by −45° and the second by +45°.</param>
    /// <param name="isCrossed">Otherwise it is vertical.</param>
    public static (float Theta, float Phi) FieldOf(int element, bool isCrossed) =>
        isCrossed ? (MathF.Sqrt(0.5f), MathF.Sqrt(0.5f) * (element % 2 == 0 ? -1 : 1)) : (1, 0);

    public (int Column, int Row) PlaceOf(int antenna) => Math.DivRem(antenna / Polarizations, Rows);

    /// <summary>As results show it, such as <c>4x8x2 38.901</c>. A default pattern or spacing is left out.</summary>
    public override string ToString() => $"{Rows}x{(Columns is { } columns ? $"{columns}" : "n")}x{Polarizations}"
        + (Pattern == ElementPattern.Isotropic ? "" : $" {Pattern.Name}")
        + (Spacing == (0.5, 0.5) ? "" : FormattableString.Invariant($" spacing {Spacing.Horizontal}x{Spacing.Vertical}"));
}

/// <summary>An option whose value is an array's shape.</summary>
internal sealed record PanelOption(string Name, string Description) : Option<AntennaPanel>(Name, Description);
