using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>Projections onto the cones of vectors.</summary>
internal static class VectorCones
{
    [MethodImpl(Vectors.Hot)]
    public static void ProjectNonnegative(ReadOnlySpan<double> point, Span<double> result)
    {
        for (int i = 0; i < point.Length; i++)
        {
            result[i] = Math.Max(point[i], 0);
        }
    }

    /// <summary>
    /// (t, x) stays if |x| is at most t, goes to 0 if at most -t, and else to (t + |x|) / 2 (1, x / |x|).
    /// </summary>
    public static void ProjectSecondOrder(ReadOnlySpan<double> point, Span<double> result)
    {
        double head = point[0], length = Vectors.Norm(point[1..]);
        if (length <= head)
        {
            point.CopyTo(result);
        }
        else if (length <= -head)
        {
            result.Clear();
        }
        else
        {
            result[0] = (head + length) / 2;
            Vectors.Scale(result[0] / length, point[1..], result[1..]);
        }
    }
}
