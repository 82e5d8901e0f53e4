using DbpCluster.Phy.Catalogues;

namespace DbpCluster.Phy.Channels.Selective;

/// <summary>Speeds in km/h, which the users take in turn.</summary>
internal sealed record UserSpeeds(params IReadOnlyList<double> Kmh)
{
    public bool AreAllZero => Kmh.All(speed => speed == 0);

    public double Of(int user) => Kmh[user % Kmh.Count];

    public bool Equals(UserSpeeds? other) => other is not null && Kmh.SequenceEqual(other.Kmh);

    public override int GetHashCode() => HashCode.Combine(Kmh.Count, Kmh[0]);
}

/// <summary>An option whose value is one speed or several.</summary>
internal sealed record SpeedsOption(string Name, double MostKmh, string Description) : Option<UserSpeeds>(Name, Description);
