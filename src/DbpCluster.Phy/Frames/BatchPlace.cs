namespace DbpCluster.Phy.Frames;

/// <summary>Where a batch of vectors lies: in which frame, and from which vector on.</summary>
internal readonly record struct BatchPlace(long Frame, int FirstVector);
