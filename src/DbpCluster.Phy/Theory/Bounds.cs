namespace DbpCluster.Phy.Theory;

internal static class Bounds
{
    public static int Count(long value, string name, int most) =>
        value >= 1 && value <= most ? (int)value : throw new BadInputException($"{name} is {value}, but must be from 1 to {most}.");
}
