global using RealLanes = System.Numerics.Vector<float>;
