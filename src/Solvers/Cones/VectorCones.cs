using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>Projections onto the cones of vectors.</summary>
internal static class VectorCones
{
    public static void Project(ConeKind kind, ReadOnlySpan<double> point, Span<double> result)
    {
        switch (kind)
        {
            case ConeKind.Nonnegative:
                ProjectNonnegative(point, result);
                break;
            case ConeKind.SecondOrder:
                ProjectSecondOrder(point, result);
                break;
            default:
                point.CopyTo(result);
                break;
        }
    }

    /// <summary>
    /// Replaces a direction by the projection's derivative along it. At a kink it takes the inner side.
    /// </summary>
    public static void Differentiate(ConeKind kind, ReadOnlySpan<double> point, Span<double> direction)
    {
        for (int i = 0; kind == ConeKind.Nonnegative && i < point.Length; i++)
        {
            direction[i] = point[i] >= 0 ? direction[i] : 0;
        }

        (double head, double length) = (point[0], kind == ConeKind.SecondOrder ? Vectors.Norm(point[1..]) : double.NaN);
        if (length > Math.Abs(head))
        {
            double along = Vectors.Dot(point[1..], direction[1..]) / length, ratio = head / length;
            Vectors.Combine((1 + ratio) / 2, direction[1..], (direction[0] - (ratio * along)) / (2 * length),
                point[1..], direction[1..]);
            direction[0] = (direction[0] + along) / 2;
        }
        else if (length > head)
        {
            direction.Clear();
        }
    }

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
