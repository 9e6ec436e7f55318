namespace NativeSdp;

/// <summary>
/// The caller's map in units where its value and its slope are about 1. It names the call that fails.
/// </summary>
internal sealed class ScaledMap(int order, IComplementarityMap map)
{
    private readonly AlignedArray _x = new((long)order * order);

    public double Unit { get; private set; } = 1;

    public double ValueUnit { get; private set; } = 1;

    /// <summary>Finds the units at a start in the caller's units. The other matrices are work space.</summary>
    public void Calibrate(MatrixView start, MatrixView probe, MatrixView first, MatrixView value)
    {
        (Unit, ValueUnit) = (1, 1);
        if (!TryEvaluate(start, value))
        {
            throw new CallbackException("At the start, Evaluate");
        }

        double size = Vectors.Norm(value.Data), unit = 1;
        value.CopyTo(first);
        for (int round = 0; round < 30 && unit < 1e30; round++)
        {
            start.CopyTo(probe);
            for (int k = 0; k < order; k++)
            {
                probe[k, k] += unit;
            }

            // The step along the identity that changes F by its own size, or is as long as the start.
            bool isInside = TryEvaluate(probe, value);
            Vectors.AddScaled(-1, first.Data, value.Data);
            double change = isInside ? Vectors.Norm(value.Data) : double.PositiveInfinity;
            double ratio = size > 0 ? Math.Min(change / size, unit * Math.Sqrt(order) / Vectors.Norm(start.Data)) : 1;
            if (isInside && ratio is > 0.5 and < 2)
            {
                (Unit, ValueUnit) = (unit, change > 0 ? change / Math.Sqrt(order) : 1);
                return;
            }

            unit /= isInside ? Math.Clamp(Math.Sqrt(ratio), 0.01, 100) : 10;
        }

        ValueUnit = size > 0 ? size / Math.Sqrt(order) : 1;
    }

    /// <summary>False outside the domain.</summary>
    public bool TryEvaluate(MatrixView x, MatrixView value)
    {
        Vectors.Scale(Unit, x.Data, _x);
        value.Clear();
        try
        {
            map.Evaluate(_x, value.Data);
        }
        catch (Exception cause)
        {
            throw new CallbackException(nameof(map.Evaluate), cause);
        }

        if (SquareBlocks.Asymmetry([Cone.Psd(order)], value.Data) is { } fault)
        {
            throw new InvalidOperationException($"In the value that {nameof(map.Evaluate)} gave, {fault}.");
        }

        Vectors.Scale(1 / ValueUnit, value.Data);
        return value.IsFinite();
    }

    /// <summary>At the last point.</summary>
    public void Differentiate(MatrixView direction, MatrixView product)
    {
        product.Clear();
        try
        {
            map.JacobianProduct(_x, direction.Data, product.Data);
        }
        catch (Exception cause)
        {
            throw new CallbackException(nameof(map.JacobianProduct), cause);
        }

        CallbackException.ThrowUnlessFinite(product.Data, nameof(map.JacobianProduct));
        Vectors.Scale(Unit / ValueUnit, product.Data);
    }
}
